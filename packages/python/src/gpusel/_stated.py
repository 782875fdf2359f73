"""What the tool states of its options and its tables, so that the package need not list them."""

import csv
import functools
import json
import subprocess
from collections.abc import Iterable
from pathlib import Path
from typing import Any

# Releases up to 0.2.0 stated no types, and wrote these columns.
_UNSTATED = {
    name: kind
    for kind, names in {
        "text": "sample chrom id direction sign status call genes promoters probes effect_allele allows variable",
        "flag": "selected finding significant",
        "whole": "start end pos pos_lower pos_upper row step sites points",
    }.items()
    for name in names.split()
}


def record(folder: Path) -> dict[str, Any]:
    """The folder's run.json, or nothing."""
    path = folder / "run.json"
    return dict(json.loads(path.read_text(encoding="utf-8"))) if path.exists() else {}


def column_types(table: Path, columns: Iterable[str]) -> dict[str, str]:
    """The type of each column that has one: text, flag, whole or number."""
    stated = record(table.parent).get("tables", {}).get(table.name, _UNSTATED)
    return {name: stated[name] for name in columns if name in stated}


@functools.cache
def options(tool: str) -> list[dict[str, str]]:
    """The rows of `gpusel options`. It costs a start of the tool, so it is asked for once, and only when needed."""
    done = subprocess.run([tool, "options"], stdin=subprocess.DEVNULL, capture_output=True, encoding="utf-8")
    return list(csv.DictReader(done.stdout.splitlines(), delimiter="\t"))


def takes_label(tool: str, command: str, option: str) -> bool:
    """A level may be called True. Elsewhere a boolean sets a flag."""
    return any(
        row["kind"] in ("level", "text", "samples")
        for row in options(tool)
        if row["analysis"] == command and f"--{row['option']}" == option
    )

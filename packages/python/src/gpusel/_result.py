"""One run as one object: its tables, its words and its report."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from ._stated import record
from ._tables import read

_ROWS_SHOWN = 6


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """What `analyse_regions` and its like return. It prints as a summary with its strongest rows."""

    analysis: str
    """The command that ran."""
    table: pd.DataFrame
    """The list to publish."""
    tables: dict[str, pd.DataFrame]
    """Every table of the run, by name."""
    description: str
    """What was compared, or how."""
    summary: str
    """What was found."""
    warnings: list[str]
    """What to beware of."""
    methods: str
    """A paragraph for a paper."""
    references: list[str]
    """The papers behind it."""
    report: Path
    """The report, for a browser. Without ``out=``, files last until Python ends."""
    files: dict[str, Path]
    """Every file, such as a map, by name."""
    record: dict[str, Any]
    """run.json: every option, input and count."""

    def __repr__(self) -> str:
        more = len(self.table) - _ROWS_SHOWN
        return "\n".join(
            [
                self.description,
                self.summary,
                *(f"Warning: {warning}" for warning in self.warnings),
                f"\n.table, the {self.record['main_table']}:",
                self.table.head(_ROWS_SHOWN).to_string(index=False, float_format="{:.3g}".format, max_colwidth=24),
                *([f"and {more} more rows"] if more > 0 else []),
                f"\n.tables: {', '.join(self.tables)}",
                ".methods: a paragraph for a paper",
                f".report: {self.report}",
            ]
        )


def result_in(folder: Path) -> Result:
    folder = folder.resolve()
    run = record(folder)
    stems = [name.removesuffix(".tsv") for name in run["tables"]]
    # Beside a user's own samples.tsv, the run's is samples.gpusel.tsv.
    tables = {stem.removesuffix(".gpusel"): read(folder, stem) for stem in stems}
    return Result(
        analysis=run["command"],
        table=tables[run["main_table"].removesuffix(".gpusel")],
        tables=tables,
        description=run["description"],
        summary=run["summary"],
        warnings=run["warnings"],
        methods=run["methods"],
        references=run["references"],
        report=folder / "report.html",
        files={file["name"]: folder / file["name"] for file in run["files"]},
        record=run,
    )

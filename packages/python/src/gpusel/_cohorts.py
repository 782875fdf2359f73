"""What recurs in a cohort of tumours."""

from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from . import _levels as levels
from . import _tables as tables
from ._tables import Table
from ._tool import run, scratch


def recurrent(data: Table, samples: Table | None = None, table: str = "peaks", **options: object) -> pd.DataFrame:
    """The gains and losses that recur, strongest first.

    data
        Segments: a data frame, such as that of `copy_segments`; a .seg file; or a folder of them.
    samples
        To compare two groups: a sheet, as a data frame or a file; or a series of groups by sample.
    table
        "peaks"; "differences", with samples; "genes", with ``genes=``; or "arms".
    """
    with scratch() as folder:
        return tables.read(run_recurrent(data, samples, options, folder), table)


def run_recurrent(data: Table, samples: Table | None, options: Mapping[str, object], folder: Path) -> Path:
    path = tables.path_of(data) or tables.write(pd.DataFrame(data), folder / "segments.tsv", None)
    if samples is not None and not tables.path_of(samples):
        samples = tables.sheet(samples, None)
    results = run("recurrent", path, tables.files_for({"samples": samples, **options}, folder), folder)
    if isinstance(samples, pd.DataFrame):
        levels.check_order(samples, options, results)
    return results

"""Design matrices, as the tool's --design."""

from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from . import _levels as levels
from . import _tables as tables
from ._tables import Table
from ._tool import InputError, run


def run_comparison(
    command: str,
    path: Path,
    samples: Table | None,
    options: Mapping[str, object],
    folder: Path,
    frame: pd.DataFrame | None = None,
) -> Path:
    """Runs a command that compares samples, and returns its folder. `frame` holds the data, if they are in memory."""
    sheet = samples if isinstance(samples, pd.DataFrame) else pd.DataFrame()
    amended = levels.with_categories(sheet, options)
    design = options.get("design")
    if design is not None and not tables.path_of(design):
        amended["design"] = _design(pd.DataFrame(design), samples, frame)
    results = run(command, path, tables.files_for({"samples": samples, **amended}, folder), folder)
    levels.check_order(sheet, options, results)
    return results


def _design(design: pd.DataFrame, samples: Table | None, frame: pd.DataFrame | None) -> pd.DataFrame:
    """Columns without names become x1, x2 and so on. Rows without are the sheet's or else the data's, in order."""
    if isinstance(design.columns, pd.RangeIndex):
        design = design.rename(columns=lambda column: f"x{column + 1}")
    design = design.astype({name: float for name, column in design.items() if column.dtype == bool})
    if samples is not None or frame is None or tables.is_named(design):
        return design
    names = tables.value_names(frame)
    if len(design) != len(names):
        raise InputError(f"design has {len(design)} rows, but data has {len(names)} columns of values")
    return design.set_axis(pd.Index(names, name="sample"))

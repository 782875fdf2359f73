"""Regions, changepoints and signs."""

from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from . import _levels as levels
from . import _tables as tables
from ._tables import Table
from ._tool import InputError, run, scratch


def findings(data: Table, samples: Table | None = None, positions: Table | None = None, **options: object) -> pd.DataFrame:
    """The differentially methylated regions to publish, strongest first.

    data
        Betas, with a row for each site and a column for each sample: a data frame, an array or a
        file. Or a folder of read counts.
    samples
        A sample sheet, as a data frame or a file; or the group of each column, in order.
    positions
        Unless data has the columns chrom and pos: a data frame of those, or a manifest. Rows are
        matched by name if data has names and positions has names or a further column, and
        otherwise in order.
    """
    return _regions("findings", data, samples, positions, options)


def regions(data: Table, samples: Table | None = None, positions: Table | None = None, **options: object) -> pd.DataFrame:
    """Every region that passed the threshold, in genome order. The arguments are those of `findings`."""
    return _regions("regions", data, samples, positions, options)


def changepoints(data: Table, positions: Table | None = None, **options: object) -> pd.DataFrame:
    """Copy-number changepoints.

    data
        Log ratios, with a column for each sample: a data frame, an array or a file.
    positions
        Unless data has the columns chrom and pos: a data frame of those, with a row for each of its rows.
    """
    return _changepoints("changepoints", data, positions, options)


def copy_segments(data: Table, positions: Table | None = None, **options: object) -> pd.DataFrame:
    """Segments, called as gains, losses or neutral. The arguments are those of `changepoints`."""
    return _changepoints("segments", data, positions, options)


def signs(data: Table, **options: object) -> pd.DataFrame:
    """Every item, with its sign and interval if it is selected.

    data
        A data frame with such columns as estimate and se, or a file, which may be a NIfTI map.
    """
    with scratch() as folder:
        path = tables.path_of(data) or tables.write(tables.with_ids(pd.DataFrame(data)), folder / "data.tsv", "id")
        return _table("signs", "signs", path, options, folder)


def _regions(table: str, data: Table, samples: Table | None, positions: Table | None, options: Mapping[str, object]) -> pd.DataFrame:
    with scratch() as folder:
        path = tables.path_of(data)
        frame = None if path else tables.as_frame(data)
        if samples is not None and not tables.path_of(samples):
            samples = tables.sheet(samples, frame)
        if positions is not None and not tables.path_of(positions):
            positions = pd.DataFrame(positions)
            names_probes = tables.is_named(positions) or positions.shape[1] > len(("chrom", "pos"))
            if frame is not None and not (names_probes and (tables.is_named(frame) or _has_text(frame))):
                frame = tables.with_positions(frame, positions)
                positions = None
        path = path or tables.write(frame, folder / "data.tsv", "probe")
        sheet = samples if isinstance(samples, pd.DataFrame) else pd.DataFrame()
        files = tables.files_for({"samples": samples, "positions": positions, **levels.with_categories(sheet, options)}, folder)
        results = run("regions", path, files, folder)
        levels.check_order(sheet, options, results)
        return tables.read(results, table)


def _changepoints(table: str, data: Table, positions: Table | None, options: Mapping[str, object]) -> pd.DataFrame:
    with scratch() as folder:
        path = tables.path_of(data)
        if positions is not None and (path or tables.path_of(positions)):
            raise InputError("positions is for data in memory, and must be a data frame")
        if path is None:
            frame = tables.as_frame(data)
            path = tables.write(frame if positions is None else tables.with_positions(frame, positions), folder / "data.tsv", None)
        return _table("changepoints", table, path, options, folder)


def _has_text(frame: pd.DataFrame) -> bool:
    return bool(frame.select_dtypes(exclude="number").shape[1])


def _table(command: str, table: str, data: Path, options: Mapping[str, object], folder: Path) -> pd.DataFrame:
    return tables.read(run(command, data, tables.files_for(options, folder), folder), table)

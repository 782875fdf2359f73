"""Regions, changepoints and signs."""

from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from . import _tables as tables
from ._designs import run_comparison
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
    with scratch() as folder:
        return tables.read(run_regions(data, samples, positions, options, folder), "findings")


def regions(data: Table, samples: Table | None = None, positions: Table | None = None, **options: object) -> pd.DataFrame:
    """Every region that passed the threshold, in genome order. The arguments are those of `findings`."""
    with scratch() as folder:
        return tables.read(run_regions(data, samples, positions, options, folder), "regions")


def changepoints(data: Table, positions: Table | None = None, **options: object) -> pd.DataFrame:
    """Copy-number changepoints.

    data
        Log ratios, with a column for each sample: a data frame, an array or a file.
    positions
        Unless data has the columns chrom and pos: a data frame of those, with a row for each of its rows.
    """
    with scratch() as folder:
        return tables.read(run_changepoints(data, positions, options, folder), "changepoints")


def copy_segments(data: Table, positions: Table | None = None, **options: object) -> pd.DataFrame:
    """Segments, called as gains, losses or neutral. The arguments are those of `changepoints`."""
    with scratch() as folder:
        return tables.read(run_changepoints(data, positions, options, folder), "segments")


def signs(data: Table, **options: object) -> pd.DataFrame:
    """Every item, with its sign and interval if it is selected.

    data
        A data frame with such columns as estimate and se, or a file, which may be a NIfTI map.
    """
    with scratch() as folder:
        return tables.read(run_signs(data, options, folder), "signs")


def run_signs(data: Table, options: Mapping[str, object], folder: Path) -> Path:
    path = tables.path_of(data) or tables.write(tables.with_ids(pd.DataFrame(data)), folder / "data.tsv", "id")
    return run("signs", path, tables.files_for(options, folder), folder)


def run_regions(data: Table, samples: Table | None, positions: Table | None, options: Mapping[str, object], folder: Path) -> Path:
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
    return run_comparison("regions", path, samples, {"positions": positions, **options}, folder, frame)


def run_changepoints(data: Table, positions: Table | None, options: Mapping[str, object], folder: Path) -> Path:
    path = tables.path_of(data)
    if positions is not None and (path or tables.path_of(positions)):
        raise InputError("positions is for data in memory, and must be a data frame")
    if path is None:
        frame = tables.as_frame(data)
        path = tables.write(frame if positions is None else tables.with_positions(frame, positions), folder / "data.tsv", None)
    return run("changepoints", path, tables.files_for(options, folder), folder)


def _has_text(frame: pd.DataFrame) -> bool:
    return bool(frame.select_dtypes(exclude="number").shape[1])

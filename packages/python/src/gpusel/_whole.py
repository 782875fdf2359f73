"""Each analysis as one call with one result.

The named options are those of its command's --help, which a test holds. One left None has the tool's default.
"""

import atexit
import shutil
import tempfile
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from ._analyses import run_changepoints, run_regions, run_signs
from ._cohorts import run_recurrent
from ._images import run_clusters
from ._result import Result, result_in
from ._tables import Table
from ._tool import FilePath, scratch

Names = str | Sequence[str]
Level = str | int | bool


def analyse_regions(
    data: Table,
    samples: Table | None = None,
    positions: Table | None = None,
    *,
    group: Names | None = None,
    case: Level | None = None,
    control: Level | None = None,
    adjust: Names | None = None,
    pair: str | None = None,
    donor: str | None = None,
    design: Table | None = None,
    contrast: str | None = None,
    genes: Table | None = None,
    threshold: float | str | None = None,
    fdr: float | None = None,
    out: FilePath | None = None,
    **options: object,
) -> Result:
    """Differentially methylated regions. The result's table is the findings.

    data, samples and positions are those of `findings`. The effect is the level `case` minus the level `control` of
    the sheet's column `group`, or a `contrast` such as "a - (b + c) / 2" over its levels or a `design`'s columns.
    """
    return _whole(locals(), lambda given, folder: run_regions(data, samples, positions, given, folder))


def analyse_changepoints(
    data: Table,
    positions: Table | None = None,
    *,
    samples: Table | None = None,
    normals: FilePath | Sequence[FilePath] | None = None,
    sex: str | None = None,
    only: Names | None = None,
    genes: Table | None = None,
    min_change: float | None = None,
    alpha: float | None = None,
    level: float | None = None,
    out: FilePath | None = None,
    **options: object,
) -> Result:
    """Copy-number changes. The result's table is the segments. data and positions are those of `changepoints`."""
    return _whole(
        locals(), lambda given, folder: run_changepoints(data, positions, {"samples": samples, **given}, folder)
    )


def analyse_recurrent(
    data: Table,
    samples: Table | None = None,
    *,
    group: str | None = None,
    case: Level | None = None,
    control: Level | None = None,
    genes: Table | None = None,
    min_change: float | None = None,
    fwer: float | None = None,
    level: float | None = None,
    build: str | None = None,
    out: FilePath | None = None,
    **options: object,
) -> Result:
    """The gains and losses that recur. The result's table is the peaks. data and samples are those of `recurrent`."""
    return _whole(locals(), lambda given, folder: run_recurrent(data, samples, given, folder))


def analyse_signs(
    data: Table,
    *,
    fcr: float | None = None,
    min_effect: float | None = None,
    tested: int | None = None,
    genes: Table | None = None,
    window: int | None = None,
    replication_ratio: float | None = None,
    mask: FilePath | None = None,
    df: float | None = None,
    out: FilePath | None = None,
    **options: object,
) -> Result:
    """Effects of sure sign. The result's table is the loci or, without positions, every item."""
    return _whole(locals(), lambda given, folder: run_signs(data, given, folder))


def analyse_clusters(
    data: FilePath,
    samples: Table | None = None,
    *,
    mask: FilePath | None = None,
    group: Names | None = None,
    case: Level | None = None,
    control: Level | None = None,
    adjust: Names | None = None,
    pair: str | None = None,
    donor: str | None = None,
    design: Table | None = None,
    contrast: str | None = None,
    voxel_p: float | None = None,
    fwer: float | None = None,
    atlas: FilePath | None = None,
    atlas_names: FilePath | None = None,
    out: FilePath | None = None,
    **options: object,
) -> Result:
    """Brain clusters. The result's table is the findings, and its files hold the maps.

    data is a 4-D NIfTI image, or a folder with an image for each subject. samples is a sheet, or the group of each
    volume, in order. Without it the subjects' mean is tested against 0.
    """
    return _whole(locals(), lambda given, folder: run_clusters(data, samples, given, folder))


def _whole(arguments: Mapping[str, Any], run: Callable[[Mapping[str, object], Path], Path]) -> Result:
    """Runs with a function's arguments as options, but for those that `run` reads itself."""
    named = {name: value for name, value in arguments.items() if name not in ("data", "samples", "positions")}
    options = {**named.pop("options"), **named}
    if options["out"] is None:
        options["out"] = kept = tempfile.mkdtemp(prefix="gpusel-result-")
        atexit.register(shutil.rmtree, kept, ignore_errors=True)
    with scratch() as folder:
        return result_in(run(options, folder))

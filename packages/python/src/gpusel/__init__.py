"""Inference after selection, by the gpusel tool.

`analyse_regions` and its like run an analysis once, and return a `Result` with every table, the
methods text and the report. `findings` and its like return one table.

Every function takes the tool's options as keywords: ``max_gap=500`` is ``--max-gap 500``, ``True``
gives a flag, and a list is joined by commas. ``lambda_`` stands for ``--lambda``. ``out=`` keeps the
report and every table in a folder, from which `read` gets them. The tool's log goes to the logger
"gpusel".
"""

from ._analyses import changepoints, copy_segments, findings, regions, signs
from ._cohorts import recurrent
from ._images import clusters
from ._loci import loci
from ._result import Result
from ._sampling import draws, probability
from ._tables import read
from ._tool import GpuselError, GpuselWarning, InputError, tool
from ._whole import analyse_changepoints, analyse_clusters, analyse_recurrent, analyse_regions, analyse_signs

__all__ = [
    "GpuselError",
    "GpuselWarning",
    "InputError",
    "Result",
    "analyse_changepoints",
    "analyse_clusters",
    "analyse_recurrent",
    "analyse_regions",
    "analyse_signs",
    "changepoints",
    "clusters",
    "copy_segments",
    "draws",
    "findings",
    "loci",
    "probability",
    "read",
    "recurrent",
    "regions",
    "signs",
    "tool",
]

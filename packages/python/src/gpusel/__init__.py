"""Inference after selection, by the gpusel tool.

Every function takes the tool's options as keywords: ``max_gap=500`` is ``--max-gap 500``, ``True``
gives a flag, and a list is joined by commas. ``lambda_`` stands for ``--lambda``. ``out=`` keeps the
report and every table in a folder, from which `read` gets them. The tool's log goes to the logger
"gpusel".
"""

from ._analyses import changepoints, copy_segments, findings, regions, signs
from ._cohorts import recurrent
from ._sampling import draws, probability
from ._tables import read
from ._tool import GpuselError, GpuselWarning, InputError, tool

__all__ = [
    "GpuselError",
    "GpuselWarning",
    "InputError",
    "changepoints",
    "copy_segments",
    "draws",
    "findings",
    "probability",
    "read",
    "recurrent",
    "regions",
    "signs",
    "tool",
]

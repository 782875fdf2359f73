"""Finds the tool and runs it."""

import inspect
import logging
import os
import shutil
import subprocess
import tempfile
import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from ._stated import takes_label

FilePath = str | os.PathLike[str]

_BAD_INPUT = 2
_log = logging.getLogger("gpusel")


class GpuselError(RuntimeError):
    """The tool is missing, or it failed."""


class InputError(GpuselError, ValueError):
    """The data or the options were refused."""


class GpuselWarning(UserWarning):
    """One of the tool's warnings."""


def tool() -> str:
    """The path of the tool: the variable GPUSEL if it is set, and otherwise gpusel on the PATH."""
    wanted = os.environ.get("GPUSEL") or "gpusel"
    found = shutil.which(wanted)
    if found is None:
        raise GpuselError(
            f"The tool '{wanted}' was not found. Unpack a GpuSelective archive and put its bin folder on the PATH, "
            "or run tools/install FOLDER in a clone. The variable GPUSEL can also give its path."
        )
    return found


@contextmanager
def scratch() -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix="gpusel-") as folder:
        yield Path(folder)


def run(command: str, data: FilePath, options: Mapping[str, object], folder: Path) -> Path:
    """Returns the folder of results, which is in the scratch `folder` unless the options name one."""
    out = options.get("out")
    results = Path(out) if isinstance(out, (str, os.PathLike)) else folder / "results"
    # An absolute path cannot be taken for an option or for standard input.
    line = [tool(), command, os.path.abspath(data), *_arguments(command, {**options, "out": results})]
    done = subprocess.run(line, stdin=subprocess.DEVNULL, capture_output=True, encoding="utf-8", errors="replace")

    log, _, error = ("\n" + done.stderr.replace(f"{folder}{os.sep}", "")).partition("\nerror: ")
    for text in filter(None, log.splitlines()):
        if text.startswith("warning: "):
            warn(text.removeprefix("warning: "))
        elif out is not None or not text.startswith("Wrote "):
            _log.info("%s", text)
    if done.returncode != 0:
        kind = InputError if done.returncode == _BAD_INPUT else GpuselError
        raise kind(error.strip() or f"gpusel ended with the code {done.returncode}. {log.strip()}")
    return results


def _arguments(command: str, options: Mapping[str, object]) -> Iterator[str]:
    for name, value in options.items():
        option = "--" + name.rstrip("_").replace("_", "-")
        if isinstance(value, (bool, np.bool_)) and not takes_label(tool(), command, option):
            if value:
                yield option
        elif value is not None:
            yield f"{option}={_text(value)}"


def _text(value: object) -> str:
    if isinstance(value, (str, os.PathLike)):
        return str(os.fspath(value))
    if isinstance(value, Iterable):
        return ",".join(map(_text, value))
    # 1e6 is a float in Python, and the tool wants a count in digits.
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return str(value)


def warn(text: str) -> None:
    warnings.warn(text, GpuselWarning, stacklevel=_caller_level())


def _caller_level() -> int:
    """The stack level of the user's own line, as seen from the function that calls this one."""
    level = 0
    frame = inspect.currentframe()
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        frame = frame.f_back
        level += 1
    return level

"""Keeps the meaning of a categorical column, which a file of text would lose."""

from collections.abc import Iterable, Mapping
from pathlib import Path

import pandas as pd

from ._stated import record
from ._tool import InputError, warn


def with_categories(sheet: pd.DataFrame, options: Mapping[str, object]) -> dict[str, object]:
    """The options, amended so that no categorical column is fitted as a number."""
    amended = dict(options)
    group = _group(sheet, options)
    if group is not None and _looks_numeric(group) and not _given(options) & {"case", "contrast", "design"}:
        levels = _levels(group)
        if len(levels) > 2 and "control" not in _given(options):
            raise InputError(
                f"'{group.name}' is categorical, with the levels {', '.join(levels)}. "
                "Choose two with case and control, or make it numeric for a slope"
            )
    labels = [name for name in _names(options.get("adjust")) if name in sheet and _looks_numeric(sheet[name])]
    if labels:
        amended["categorical"] = list(dict.fromkeys(_names(options.get("categorical")) + labels))
    return amended


def check_order(sheet: pd.DataFrame, options: Mapping[str, object], results: Path) -> None:
    """Warns if the tool's own choice of the control is not a categorical group's first level."""
    group = _group(sheet, options)
    if group is None or _given(options) & {"case", "control", "contrast", "design"}:
        return
    choices = record(results)["choices"]
    first = _levels(group)[0]
    if choices.get("case") == first:
        warn(
            f"the effects are {first} minus {choices['control']}, although '{first}' is the first level of "
            f"'{group.name}'. Give case to settle it"
        )


def _given(options: Mapping[str, object]) -> set[str]:
    return {name for name, value in options.items() if value is not None}


def _group(sheet: pd.DataFrame, options: Mapping[str, object]) -> pd.Series | None:
    """The column of groups, if it is categorical. The tool finds it whatever its case."""
    wanted = str(options.get("group") or "group").lower()
    found = [column for name, column in sheet.items() if str(name).lower() == wanted]
    return found[0] if found and isinstance(found[0].dtype, pd.CategoricalDtype) else None


def _levels(column: pd.Series) -> list[str]:
    return [str(level) for level in column.cat.remove_unused_categories().cat.categories]


def _looks_numeric(column: pd.Series) -> bool:
    if not isinstance(column.dtype, pd.CategoricalDtype):
        return False
    return bool(pd.to_numeric(pd.Series(_levels(column)), errors="coerce").notna().all())


def _names(value: object) -> list[str]:
    if isinstance(value, str):
        return [name.strip() for name in value.split(",")]
    return [str(name) for name in value] if isinstance(value, Iterable) else []

"""Data frames to the tool's files, and back."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import TypeAlias

import pandas as pd
from numpy.typing import ArrayLike

from ._stated import column_types
from ._tool import FilePath, InputError

Table: TypeAlias = FilePath | pd.DataFrame | ArrayLike

_DTYPES = {"text": "object", "flag": "boolean", "whole": "Int64", "number": "float64"}
_IDS = "id snp rsid variant_id marker name probe gene gene_id term feature".split()
_NOT_SAMPLES = "id probe chrom chr chromosome pos position start end".split()

# The apostrophe that keeps a spreadsheet from running a name.
_FORMULA_GUARD = r"^'(?=\s*[=+\-@].)"


def read(folder: FilePath, table: str) -> pd.DataFrame:
    """One table of a run that was given ``out=``, such as "findings", "segments" or "samples"."""
    path = Path(folder) / f"{table}.tsv"
    if not path.exists():
        others = ", ".join(sorted(other.stem for other in Path(folder).glob("*.tsv")))
        raise InputError(f"The run wrote no table '{table}'. It has: {others or 'none'}")
    names = pd.read_csv(path, sep="\t", nrows=0).columns
    stated = column_types(path, names)
    types = {name: _DTYPES[kind] for name, kind in stated.items()}
    # Every row has a sample, so there NA is a name.
    missing = {name: [] if name == "sample" else ["NA"] for name in names}
    frame = pd.read_csv(path, sep="\t", dtype=types, na_values=missing, keep_default_na=False, float_precision="round_trip")
    for name, kind in stated.items():
        if kind == "text" and frame[name].notna().any():
            frame[name] = frame[name].str.replace(_FORMULA_GUARD, "", regex=True)
        elif kind in ("flag", "whole") and frame[name].notna().all():
            frame[name] = frame[name].astype(bool if kind == "flag" else "int64")
    return frame


def as_frame(data: Table) -> pd.DataFrame:
    """Columns without names become sample_1, sample_2 and so on."""
    frame = pd.DataFrame(data)
    if isinstance(frame.columns, pd.RangeIndex):
        return frame.rename(columns=lambda column: f"sample_{column + 1}")
    return frame


def is_named(frame: pd.DataFrame) -> bool:
    """Whether the index says something, rather than counting rows."""
    return any(frame.index.names) or not pd.api.types.is_integer_dtype(frame.index.dtype)


def with_ids(frame: pd.DataFrame) -> pd.DataFrame:
    """Names an index of whole numbers, such as Entrez ids, unless it counts the rows or a column names them."""
    counts_rows = frame.index.equals(pd.RangeIndex(len(frame)))
    has_names = any(str(name).lower() in _IDS for name in frame.columns) or frame.select_dtypes(exclude="number").columns[:1].equals(frame.columns[:1])
    return frame if counts_rows or has_names or is_named(frame) else frame.rename_axis("id")


def with_positions(frame: pd.DataFrame, positions: Table) -> pd.DataFrame:
    """Puts one place before each row: by name if both have names, and otherwise in order."""
    places = pd.DataFrame(positions)
    if is_named(frame) and is_named(places):
        lacking = frame.index.difference(places.index)
        if len(lacking):
            raise InputError(f"positions lacks {len(lacking)} of the rows of data, such as {lacking[0]!r}")
        places = places.loc[frame.index]
    if len(places) != len(frame):
        raise InputError(f"positions has {len(places)} rows, but data has {len(frame)}")
    both = pd.concat([places.reset_index(drop=True), frame.reset_index(drop=True)], axis="columns")
    return both.set_axis(frame.index)


def sheet(samples: Table, data: pd.DataFrame | None) -> pd.DataFrame:
    """A sample sheet, from one or from the group of each column."""
    # Samples may be numbered. An index is then their names, and not their order, if it has just the columns' numbers.
    if isinstance(samples, (pd.Series, pd.DataFrame)) and data is not None and not is_named(pd.DataFrame(samples)):
        if samples.index.isin(data.columns).all() and not samples.index.equals(pd.RangeIndex(len(samples))):
            samples = samples.rename_axis("sample")
    if isinstance(samples, pd.Series) and is_named(samples.to_frame()):
        return samples.to_frame("group")
    frame = pd.DataFrame(samples) if isinstance(samples, (pd.DataFrame, Mapping)) else None
    if frame is not None and (data is None or is_named(frame) or frame.astype(str).isin(list(map(str, data.columns))).any(axis=None)):
        return frame
    if data is None:
        raise InputError("data is a file, so samples must be a sheet that names them")

    names = value_names(data)
    if frame is None:
        frame = pd.DataFrame({"group": pd.Series(samples).array})
    elif names != [f"sample_{number + 1}" for number in range(len(names))]:
        raise InputError("samples names none of the columns of data. Put the names in its index or in a column")
    if len(frame) != len(names):
        raise InputError(f"samples has {len(frame)} entries, but data has {len(names)} columns of values")
    return frame.set_axis(pd.Index(names, name="sample"))


def value_names(data: pd.DataFrame) -> list[object]:
    return [name for name in data.select_dtypes("number").columns if str(name).lower() not in _NOT_SAMPLES]


def write(frame: pd.DataFrame, path: Path, index_name: str | None) -> Path:
    """Numbers keep every digit. An index with names becomes the first column, unless `index_name` is None."""
    if frame.index.nlevels > 1 or (index_name is None and any(frame.index.names)):
        frame = frame.reset_index()
    elif index_name is not None and is_named(frame):
        label = frame.index.name or index_name
        frame = frame if label in frame.columns else frame.rename_axis(label).reset_index()
    frame.to_csv(path, sep="\t", na_rep="NA", index=False, encoding="utf-8")
    return path


def files_for(options: Mapping[str, object], folder: Path) -> dict[str, object]:
    """Writes each option that is a data frame, such as genes, and names its file in its place."""
    index_names = {"samples": "sample", "design": "sample", "genes": "symbol"}
    return {
        name: write(value, folder / f"{name}.tsv", index_names.get(name, "probe")) if isinstance(value, pd.DataFrame) else value
        for name, value in options.items()
    }


def path_of(data: object) -> Path | None:
    return Path(data) if isinstance(data, (str, os.PathLike)) else None

"""Clusters in subjects' brain images."""

from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from . import _tables as tables
from ._designs import run_comparison
from ._tables import Table
from ._tool import FilePath, InputError, scratch


def clusters(data: FilePath, samples: Table | None = None, table: str = "clusters", **options: object) -> pd.DataFrame:
    """One table of `analyse_clusters`: "clusters", "findings", "peaks" or "subjects"."""
    with scratch() as folder:
        return tables.read(run_clusters(data, samples, options, folder), table)


def run_clusters(data: FilePath, samples: Table | None, options: Mapping[str, object], folder: Path) -> Path:
    path = tables.path_of(data)
    if path is None:
        raise InputError("data must be the path of a 4-D image, or of a folder of images")
    if samples is not None and not tables.path_of(samples):
        is_sheet = isinstance(samples, (pd.DataFrame, Mapping))
        samples = pd.DataFrame(samples) if is_sheet else pd.Series(samples).to_frame("group")
    return run_comparison("clusters", path, samples, options, folder)

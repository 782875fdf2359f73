"""The loci of an association scan."""

import pandas as pd

from ._analyses import run_signs
from ._stated import record
from ._tables import Table, read
from ._tool import scratch


def loci(data: Table, **options: object) -> pd.DataFrame:
    """The loci to publish, strongest first. data is that of `signs`, with chromosomes and positions."""
    with scratch() as folder:
        results = run_signs(data, {**options, "table": "loci"}, folder)
        return read(results, record(results)["main_table"])

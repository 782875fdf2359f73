"""The function recurrent gives the command line's tables."""

import subprocess
import tempfile
import unittest
from pathlib import Path

import pandas as pd
from pandas.testing import assert_frame_equal

import gpusel


def command(*arguments: object) -> None:
    subprocess.run([gpusel.tool(), *map(str, arguments)], check=True, capture_output=True)


class Recurrent(unittest.TestCase):
    def test_frames_give_the_tables_of_files(self) -> None:
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            segments, sheet, genes = (folder / file for file in ("cohort.seg", "samples.tsv", "genes.tsv"))
            command("simulate", "recurrent", "--out", folder)
            command("recurrent", segments, "--samples", sheet, "--genes", genes, "--out", folder / "expected")
            peaks = gpusel.recurrent(
                pd.read_csv(segments, sep="\t"),
                pd.read_csv(sheet, sep="\t", index_col="sample")["group"],
                genes=pd.read_csv(genes, sep="\t"),
                out=folder / "actual",
            )
            self.assertIn("DRIVER1", set(peaks["genes"]))
            for table in ("peaks", "differences", "genes", "arms"):
                assert_frame_equal(gpusel.read(folder / "actual", table), gpusel.read(folder / "expected", table))
            with self.assertWarnsRegex(gpusel.GpuselWarning, "first level"):
                differences = gpusel.recurrent(segments, pd.read_csv(sheet, sep="\t", dtype="category"), "differences")
            self.assertEqual(list(differences["chrom"]), ["chr3"])

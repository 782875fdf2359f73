"""Each analyse_ function gives all of the command line's tables, from one run."""

import inspect
import io
import subprocess
import tempfile
import unittest
import warnings
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from pandas.testing import assert_frame_equal

import gpusel


def command(*arguments: object) -> str:
    return subprocess.run([gpusel.tool(), *map(str, arguments)], check=True, capture_output=True, text=True).stdout


def table(source: Path | io.StringIO) -> pd.DataFrame:
    return pd.read_csv(source, sep="\t", dtype={"chrom": str}, float_precision="round_trip")


class Results(unittest.TestCase):
    def setUp(self) -> None:
        scratch = tempfile.TemporaryDirectory(prefix="gpusel test ")
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)
        warnings.simplefilter("ignore", gpusel.GpuselWarning)

    def check(self, result: gpusel.Result, main: str, *arguments: object) -> None:
        """Every table, against the command line's as pandas' own reader has it."""
        command(*arguments, "--out", self.folder / "theirs")
        theirs = {path.stem: table(path) for path in (self.folder / "theirs").glob("*.tsv")}
        self.assertEqual(set(result.tables), set(theirs))
        for name, expected in theirs.items():
            ours = result.tables[name].astype(object)
            assert_frame_equal(ours.mask(ours.isna(), np.nan), expected.astype(object), check_index_type=False)
        self.assertIs(result.table, result.tables[main])
        self.assertGreater(len(result.table), 0)
        self.assertIn(result.methods[:30], result.report.read_text(encoding="utf-8"))
        self.assertIn(result.summary, repr(result))

    def simulated_regions(self) -> tuple[pd.DataFrame, pd.DataFrame]:
        command("simulate", "regions", "--rows", 600, "--out", self.folder)
        return table(self.folder / "betas.tsv"), table(self.folder / "samples.tsv")

    def test_the_usual_options_are_named_arguments(self) -> None:
        usual = table(io.StringIO(command("options"))).query("usual and option != 'table' and analysis != 'sample'")
        for analysis, options in usual.groupby("analysis")["option"]:
            named = inspect.signature(getattr(gpusel, f"analyse_{analysis}")).parameters
            self.assertEqual(set(options.str.replace("-", "_")) - set(named), set())

    def test_regions(self) -> None:
        result = gpusel.analyse_regions(*self.simulated_regions(), fdr=0.1, max_gap=300)
        files = (self.folder / "betas.tsv", "--samples", self.folder / "samples.tsv")
        self.check(result, "findings", "regions", *files, "--fdr", 0.1, "--max-gap", 300)
        self.assertEqual(result.table["clumped"].dtype, bool)

    def test_a_design_gives_least_squares_coefficient(self) -> None:
        betas, sheet = self.simulated_regions()
        design = pd.DataFrame({"one": 1, "age": np.arange(16) ** 2 % 23, "ill": sheet["group"] == "case"})
        expected = np.linalg.lstsq(design.to_numpy(float), betas[sheet["sample"]].T, rcond=None)[0][2]
        ways: list[dict[str, Any]] = [
            {"design": design.set_axis(sheet["sample"])[::-1], "contrast": "ill"},
            {"design": design.to_numpy(float), "contrast": "x3"},
            {"design": design[::-1], "samples": sheet[::-1], "contrast": "ill"},
        ]
        for way in ways:
            result = gpusel.analyse_regions(betas, **way, table="sites", no_findings=True)
            np.testing.assert_allclose(result.tables["sites"]["observed"], expected, atol=1e-7)
        with self.assertRaisesRegex(gpusel.InputError, "design has 3 rows"):
            gpusel.analyse_regions(betas, design=design[:3])

    def test_given_regions_count_from_one(self) -> None:
        betas, sheet = self.simulated_regions()
        given = pd.DataFrame({"chrom": "chr1", "start": [betas["pos"][1]], "end": [betas["pos"][4]], "name": "007"})
        means = betas.loc[1:4, sheet["sample"]].mean().groupby(sheet["group"].to_numpy()).mean()
        scored = gpusel.analyse_regions(betas, sheet, regions=given).tables["regions"].iloc[0]
        self.assertEqual((scored["sites"], scored["name"]), (4, "007"))
        self.assertAlmostEqual(scored["observed"], means["case"] - means["control"])

    def test_changepoints(self) -> None:
        command("simulate", "changepoints", "--rows", 400, "--out", self.folder)
        result = gpusel.analyse_changepoints(table(self.folder / "log2.tsv"), min_change=0.3)
        self.check(result, "segments", "changepoints", self.folder / "log2.tsv", "--min-change", 0.3)

    def test_recurrent(self) -> None:
        command("simulate", "recurrent", "--out", self.folder)
        result = gpusel.analyse_recurrent(table(self.folder / "cohort.seg"), level=0.8, permutations=199)
        self.check(result, "peaks", "recurrent", self.folder / "cohort.seg", "--level", 0.8, "--permutations", 199)

    def test_loci(self) -> None:
        command("simulate", "loci", "--rows", 10_000, "--out", self.folder)
        scan, genes = self.folder / "gwas.tsv", self.folder / "genes.tsv"
        result = gpusel.analyse_signs(table(scan), genes=table(genes), window=100_000)
        self.check(result, "loci", "signs", scan, "--genes", genes, "--window", 100_000)
        self.assertEqual(list(gpusel.loci(scan, window=100_000)["lead"]), list(result.table["lead"]))

    def test_clusters(self) -> None:
        command("simulate", "clusters", "--out", self.folder)
        images = self.folder / "subjects.nii.gz"
        result = gpusel.analyse_clusters(images, voxel_p=0.002, permutations=199)
        self.check(result, "findings", "clusters", images, "--voxel-p", 0.002, "--permutations", 199)
        self.assertTrue(result.files["t.nii.gz"].exists())

        groups = np.resize(["a", "b"], result.record["counts"]["samples"])
        pd.DataFrame({"group": groups}).to_csv(self.folder / "groups.csv", index=False)
        options = ("--samples", self.folder / "groups.csv", "--voxel-p", 0.05, "--permutations", 99)
        expected = table(io.StringIO(command("clusters", images, *options)))
        self.assertGreater(len(expected), 0)
        assert_frame_equal(gpusel.clusters(images, groups, voxel_p=0.05, permutations=99), expected, check_dtype=False)

    def test_a_folder_of_an_earlier_release_states_no_types(self) -> None:
        (self.folder / "regions.tsv").write_text("chrom\tstart\tselected\n1\t5\ttrue\n")
        self.assertEqual(gpusel.read(self.folder, "regions").iloc[0].tolist(), ["1", 5, True])

"""Run with `python -m unittest discover tests`, with the package installed and the tool on the PATH."""

import io
import math
import os
import subprocess
import tempfile
import unittest
from pathlib import Path
from unittest import mock

import numpy as np
import pandas as pd
from pandas.testing import assert_frame_equal

import gpusel


def command(*arguments: object) -> str:
    return subprocess.run([gpusel.tool(), *map(str, arguments)], check=True, capture_output=True, text=True).stdout


def table(source: Path | io.StringIO) -> pd.DataFrame:
    return pd.read_csv(source, sep="\t", float_precision="round_trip")


class Analyses(unittest.TestCase):
    folder: Path

    @classmethod
    def setUpClass(cls) -> None:
        scratch = tempfile.TemporaryDirectory(prefix="gpusel test ")
        cls.addClassCleanup(scratch.cleanup)
        cls.folder = Path(scratch.name)
        for kind in ("regions", "changepoints", "signs"):
            command("simulate", kind, "--rows", 800, "--out", cls.folder / kind)

    def same(self, actual: pd.DataFrame, expected: pd.DataFrame) -> None:
        self.assertGreater(len(expected), 0)
        assert_frame_equal(actual, expected, check_dtype=False, check_exact=True)

    def test_every_form_of_a_matrix_gives_the_command_lines_regions(self) -> None:
        betas, samples = self.folder / "regions/betas.tsv", self.folder / "regions/samples.tsv"
        expected = table(io.StringIO(command("regions", betas, "--samples", samples, "--max-gap", 300)))
        frame, sheet = table(betas).set_index("probe"), table(samples)
        values, places = frame.drop(columns=["chrom", "pos"]), frame[["chrom", "pos"]]
        self.same(gpusel.regions(betas, samples, max_gap=300), expected)
        self.same(gpusel.regions(frame, sheet, max_gap=3e2), expected)
        self.same(gpusel.regions(values, sheet.set_index("sample")["group"], places[::-1], max_gap=300), expected)
        self.same(gpusel.regions(values.to_numpy(), list(sheet["group"]), places, max_gap=300), expected)

    def test_findings_name_genes_and_out_keeps_the_rest(self) -> None:
        betas, samples, genes = (self.folder / f"regions/{name}.tsv" for name in ("betas", "samples", "genes"))
        command("regions", betas, "--samples", samples, "--genes", genes, "--out", self.folder / "theirs")
        found = gpusel.findings(table(betas), table(samples), genes=table(genes), out=self.folder / "ours")
        self.same(found, table(self.folder / "theirs/findings.tsv"))
        self.assertEqual(gpusel.read(self.folder / "ours", "regions")["finding"].sum(), len(found))
        self.assertTrue((self.folder / "ours/report.html").exists())
        self.assertEqual(gpusel.findings(betas, samples, genes=genes, threshold=0.99).shape, (0, found.shape[1]))

    def test_changepoints_and_segments_are_the_command_lines(self) -> None:
        path = self.folder / "changepoints/log2.tsv"
        command("changepoints", path, "--only", "sample_1,sample_3", "--out", self.folder / "copies")
        frame, only = table(path), ["sample_1", "sample_3"]
        self.same(gpusel.changepoints(frame, only=only), table(self.folder / "copies/changepoints.tsv"))
        self.same(
            gpusel.copy_segments(frame.iloc[:, 2:].to_numpy(), frame[["chrom", "pos"]], only=only),
            table(self.folder / "copies/segments.tsv"),
        )

    def test_one_profile_needs_no_positions(self) -> None:
        profile = np.repeat([0.0, 2.0], 50) + np.random.default_rng(1).normal(0, 0.1, 100)
        self.assertEqual(list(gpusel.changepoints(profile).query("significant")["row"]), [50])

    def test_signs_are_the_command_lines(self) -> None:
        path = self.folder / "signs/effects.tsv"
        expected = table(io.StringIO(command("signs", path, "--interval", "conditional", "--lambda", 0.4)))
        self.same(gpusel.signs(table(path).set_index("id"), interval="conditional", lambda_=0.4), expected)

    def test_names_come_back_as_they_went(self) -> None:
        names = ["007", "=SUM(A1)", 'say "x"', "$(echo a); b", "naïve", "1e5"]
        frame = pd.DataFrame({"estimate": [9.0, 0.1, -0.2, 0.3, 0.0, np.nan], "se": 1.0}, index=names)
        result = gpusel.signs(frame)
        self.assertEqual(list(result["id"]), names)
        self.assertEqual(list(result["selected"]), [True] + [False] * 5)
        self.assertEqual(result["status"].iloc[-1], "missing")

    def test_errors_and_warnings_are_pythons(self) -> None:
        with self.assertRaisesRegex(gpusel.InputError, r"^data.tsv, line 3, column 2"):
            gpusel.signs(pd.DataFrame({"estimate": [1, 2], "se": [1, -1]}))
        with self.assertRaisesRegex(ValueError, "--no-such"):
            gpusel.signs(self.folder / "signs/effects.tsv", no_such=1)
        with self.assertWarnsRegex(gpusel.GpuselWarning, "^--second-share does not apply") as caught, self.assertLogs("gpusel") as log:
            gpusel.signs(self.folder / "signs/effects.tsv", second_share=0.5)
        self.assertEqual(caught.filename, __file__)
        self.assertIn("effects tested", "".join(log.output))

    def test_samples_are_never_matched_by_luck(self) -> None:
        frame = table(self.folder / "regions/betas.tsv")
        with self.assertRaisesRegex(gpusel.InputError, "3 entries, but data has 16"):
            gpusel.regions(frame, ["a", "a", "b"])
        with self.assertRaisesRegex(gpusel.InputError, "names none of the columns"):
            gpusel.regions(frame, pd.DataFrame({"group": ["a", "b"] * 8}))

    def test_groups_keep_their_meaning(self) -> None:
        frame = table(self.folder / "regions/betas.tsv")
        is_case = table(self.folder / "regions/samples.tsv")["group"] == "case"

        def observed(groups: object, **options: object) -> pd.Series:
            return gpusel.regions(frame, groups, no_findings=True, **options)["observed"]

        expected = observed(is_case)
        np.testing.assert_allclose(observed(is_case, case=False), -expected)
        np.testing.assert_allclose(observed(is_case, control=True), -expected)
        smoking = pd.Categorical(np.where(is_case, "current", "never"), ["never", "current"])
        with self.assertWarnsRegex(gpusel.GpuselWarning, "never minus current, although") as caught:
            np.testing.assert_allclose(observed(smoking), -expected)
        self.assertEqual(caught.filename, __file__)
        stage = pd.Categorical(np.arange(16) % 3 + 1)
        with self.assertRaisesRegex(gpusel.InputError, "levels 1, 2, 3"):
            observed(stage)
        sheet = pd.DataFrame({"sample": frame.columns[3:], "group": is_case, "stage": stage})
        with self.assertLogs("gpusel") as log:
            observed(sheet, adjust="stage")
        self.assertIn("stage (3 levels)", "".join(log.output))

    def test_numbers_and_na_are_names(self) -> None:
        effects = pd.DataFrame({"estimate": [9.0, 0.1], "se": 1.0}, index=[7157, 672])
        self.assertEqual(list(gpusel.signs(effects)["id"]), ["7157", "672"])
        profiles = table(self.folder / "changepoints/log2.tsv").rename(columns={"sample_1": "NA"})
        self.assertIn("NA", list(gpusel.copy_segments(profiles)["sample"]))

        frame, groups = table(self.folder / "regions/betas.tsv"), table(self.folder / "regions/samples.tsv")["group"]
        expected = gpusel.regions(frame, list(groups), no_findings=True)
        for names in (list(range(101, 117)), ["NA", *frame.columns[4:]]):
            renamed = frame.set_axis([*frame.columns[:3], *names], axis="columns")
            self.same(gpusel.regions(renamed, groups.set_axis(names)[::-1], no_findings=True), expected)

    def test_a_missing_tool_says_how_to_get_it(self) -> None:
        with mock.patch.dict(os.environ, PATH="", GPUSEL=""), self.assertRaisesRegex(gpusel.GpuselError, "tools/install"):
            gpusel.draws(10, [0], [[1]])

    def test_draws_are_the_command_lines_and_have_the_half_normals_mean(self) -> None:
        count = 20_000
        problem = self.folder / "problem.json"
        problem.write_text('{"mean": [0, 0], "covariance": [[1, 0], [0, 1]], "lower": [0, null], "a": [[0, -1]], "b": [0]}')
        expected = table(io.StringIO(command("sample", problem, "--draws", count, "--seed", 4)))
        drawn = gpusel.draws(count, [0, 0], np.eye(2), lower=[0, -np.inf], a=[0, -1], b=0, seed=4)
        np.testing.assert_allclose(drawn, expected[["x1", "x2"]], rtol=1e-7)
        mean, error = math.sqrt(2 / math.pi), math.sqrt((1 - 2 / math.pi) / count)
        np.testing.assert_allclose(drawn.mean(axis=0), [mean, -mean], atol=4.5 * error)

    def test_an_orthant_has_its_closed_form(self) -> None:
        result = gpusel.probability(np.zeros(5), (np.eye(5) + 1) / 2, lower=0).iloc[0]
        self.assertAlmostEqual(result["log_probability"], -math.log(6), delta=4.5 * result["error"])

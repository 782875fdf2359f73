"""A program written against the Python package of 0.2.0: calls.py OUT KEPT, run in Inputs."""

import sys
import warnings
from pathlib import Path

import gpusel
import numpy as np
import pandas as pd

out, kept = map(Path, sys.argv[1:])


def save(name: str, frame: pd.DataFrame) -> None:
    frame.to_csv(out / f"{name}.tsv", sep="\t", na_rep="NA", index=False)


betas = pd.read_csv("arrays/betas.tsv", sep="\t", index_col="probe")
sheet = pd.read_csv("arrays/samples.tsv", sep="\t")
genes = pd.read_csv("arrays/genes.tsv", sep="\t")
places = betas[["chrom", "pos"]]
values = betas[sheet["sample"]]
save("findings", gpusel.findings(values, samples=sheet, positions=places, genes=genes, out=kept))
save("read", gpusel.read(folder=kept, table="regions"))
save(
    "regions",
    gpusel.regions(values.to_numpy(), list(sheet["group"]), places, max_gap=300, no_findings=True),
)
save("counts", gpusel.findings(data="reads", pooled=False))

log2 = pd.read_csv("log2.tsv", sep="\t")
save("changepoints", gpusel.changepoints(log2, only=["a", "b"]))
save("segments", gpusel.copy_segments(log2[["a", "b"]], positions=log2[["chrom", "pos"]]))

signs = gpusel.signs(pd.read_csv("effects.tsv", sep="\t"), interval="conditional", lambda_=0.4)
save("signs", signs)
save("types", signs.dtypes.to_frame().T)

covariance = (np.eye(2) + 1) / 2
draws = gpusel.draws(n=8, mean=[0, 1], covariance=covariance, lower=0, a=[[1, -1]], b=[-1], seed=2)
save("draws", pd.DataFrame(draws, columns=["x1", "x2"]))
save("probability", gpusel.probability([0, 1], covariance, lower=0, upper=[np.inf, 2]))

with warnings.catch_warnings(record=True, action="always") as caught:
    gpusel.signs("effects.tsv", second_share=0.5)
assert [warning.category for warning in caught] == [gpusel.GpuselWarning]
assert issubclass(gpusel.InputError, gpusel.GpuselError)
try:
    gpusel.signs("effects.tsv", fcr=2)
except gpusel.InputError:
    save("refused", pd.DataFrame({"tool": [Path(gpusel.tool()).name]}))

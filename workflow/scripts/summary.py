"""Gathers each cohort's run.json into one table. Snakemake supplies the name `snakemake`."""

import csv
import json
from pathlib import Path

# For each analysis, the counts of what it found and of what it selected.
COUNTS: dict[str, tuple[str, str]] = {
    "regions": ("regions", "regions_selected"),
    "changepoints": ("changepoints", "changepoints_significant"),
    "recurrent": ("peaks", "peaks"),
    "signs": ("items_tested", "items_selected"),
    "clusters": ("clusters", "findings"),
}


def summarise(path: Path) -> list[object]:
    run = json.loads(path.read_text(encoding="utf-8"))
    counts = run["counts"]
    found, selected = COUNTS[run["command"]]
    seconds = round(sum(run["timings"].values()), 2)
    return [path.parent.name, run["command"], counts.get("samples", "NA"), counts.get("rows", "NA"), counts[found], counts[selected],
            len(run["warnings"]), run["device"], seconds, counts.get("findings", counts.get("loci", counts[selected]))]


with open(snakemake.output[0], "w", encoding="utf-8", newline="") as file:  # noqa: F821
    writer = csv.writer(file, delimiter="\t", lineterminator="\n")
    writer.writerow(["cohort", "analysis", "samples", "rows", "found", "selected", "warnings", "device", "seconds", "findings"])
    writer.writerows(summarise(Path(path)) for path in snakemake.input)  # noqa: F821

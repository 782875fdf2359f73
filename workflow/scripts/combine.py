"""Combines cohorts of methylation regions. See docs/workflow.md.

    combine.py union OUTPUT results/COHORT/run.json ...
    combine.py combine OUTPUT combined/SET/cohorts/COHORT.tsv ...
"""

import csv
import sys
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import astuple, dataclass, fields
from functools import cache
from itertools import groupby
from pathlib import Path

sys.dont_write_bytecode = True
from random_effects import Combined, combine, t_quantile  # noqa: E402

LEVEL = 0.9
Row = dict[str, str]


@dataclass
class Stretch:
    """Findings that overlap, and the cohorts that found them."""

    chrom: str
    start: int
    end: int
    cohorts: set[str]


def read(path: Path) -> list[Row]:
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file, delimiter="\t"))


def write(path: Path, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, delimiter="\t", lineterminator="\n")
        writer.writerow(header)
        writer.writerows([f"{cell:.8g}" if isinstance(cell, float) else cell for cell in row] for row in rows)


def chromosome_key(name: str) -> tuple[int, str]:
    """Cohorts may spell one chromosome as chr1 and as 1. Numbers sort before letters."""
    plain = name.upper().removeprefix("CHR")
    return (int(plain), "") if plain.isdecimal() else (sys.maxsize, "MT" if plain == "M" else plain)


def union(records: Sequence[Path]) -> list[Stretch]:
    findings = [
        Stretch(row["chrom"], int(row["start"]), int(row["end"]), {record.parent.name})
        for record in records
        for row in read(record.with_name("findings.tsv"))
    ]
    merged: list[Stretch] = []
    for finding in sorted(findings, key=lambda found: (chromosome_key(found.chrom), found.start)):
        last = merged[-1] if merged else None
        if last and chromosome_key(last.chrom) == chromosome_key(finding.chrom) and finding.start <= last.end:
            last.end = max(last.end, finding.end)
            last.cohorts |= finding.cohorts
        else:
            merged.append(finding)
    return merged


@cache
def quantile(cohorts: int) -> float:
    return t_quantile(1 - LEVEL, cohorts - 1)


def summary(rows: Sequence[Row]) -> list[object]:
    """The fields of Combined. One cohort has its own test, and nothing to disagree with."""
    if len(rows) > 1:
        return list(astuple(combine([(float(row["observed"]), float(row["se"])) for row in rows], quantile(len(rows)))))
    own = [row[column] for row in rows for column in ("observed", "se", "lower", "upper", "p_value")]
    return [*own, *["NA"] * (len(fields(Combined)) - len(own))]


def combined_rows(folder: Path, paths: Iterable[Path]) -> Iterator[list[object]]:
    scores = {path.stem: read(path) for path in paths}
    for index, region in enumerate(read(folder / "union.tsv")):
        scored = {cohort: rows[index] for cohort, rows in scores.items() if rows[index]["se"] != "NA"}
        others = [row for cohort, row in scored.items() if cohort not in region["selected_in"].split(",")]
        yield [
            folder.name, region["chrom"], region["start"], region["end"], len(scored), region["selected_in"],
            *summary(list(scored.values())), len(others), *summary(others)[:5],
        ]


def main(task: str, output: Path, inputs: Sequence[Path]) -> None:
    if task == "union":
        rows = ([found.chrom, found.start, found.end, ",".join(sorted(found.cohorts))] for found in union(inputs))
        write(output, ["chrom", "start", "end", "selected_in"], rows)
        return
    names = [field.name for field in fields(Combined)]
    header = ["set", "chrom", "start", "end", "cohorts", "selected_in", *names, "others"]
    sets = groupby(inputs, key=lambda path: path.parents[1])
    write(
        output,
        header + [f"others_{name}" for name in names[:5]],
        (row for folder, paths in sets for row in combined_rows(folder, paths)),
    )


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]), [Path(path) for path in sys.argv[3:]])

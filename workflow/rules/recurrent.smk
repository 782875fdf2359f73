"""A row of recurrent whose input is the name of a row of changepoints reads that row's results."""

SEGMENTED = {
    cohort: row["input"]
    for cohort, row in COHORTS.items()
    if row["analysis"] == "recurrent" and COHORTS.get(row["input"], {}).get("analysis") == "changepoints"
}


def companions(cohort: str) -> list[str]:
    return [path for name, path in files(cohort).items() if name != "input"]


if SEGMENTED:

    ruleorder: recur > analyse

    rule recur:
        input:
            lambda wildcards: [f"results/{SEGMENTED[wildcards.cohort]}/run.json", *companions(wildcards.cohort)],
        output:
            "results/{cohort}/run.json",
        log:
            "logs/{cohort}.log",
        wildcard_constraints:
            cohort="|".join(map(re.escape, SEGMENTED)),
        params:
            segments=lambda wildcards: f"results/{SEGMENTED[wildcards.cohort]}",
            options=lambda wildcards: arguments(wildcards.cohort)[2:],
        threads: int(config.get("threads", 4))
        resources:
            gpu=0,
            mem_mb=lambda wildcards, attempt: 2000 * attempt,
            runtime=lambda wildcards, attempt: 30 * attempt,
        shell:
            "{GPUSEL:q} recurrent {params.segments:q} {params.options:q} "
            "--threads {threads} --out results/{wildcards.cohort} 2> {log:q}"

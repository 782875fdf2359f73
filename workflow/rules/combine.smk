"""Scores every cohort of a set on the union of their findings, and combines the scores."""

COMBINE = [sys.executable, str(Path(workflow.basedir) / "scripts" / "combine.py")]


rule union:
    input:
        lambda wildcards: expand("results/{cohort}/run.json", cohort=SETS[wildcards.name]),
    output:
        "combined/{name}/union.tsv",
    params:
        program=lambda wildcards: COMBINE,
    shell:
        "{params.program:q} union {output:q} {input:q}"


# gpusel refuses a list without regions, which a set without findings has.
rule score:
    input:
        union="combined/{name}/union.tsv",
    output:
        "combined/{name}/cohorts/{cohort}.tsv",
    log:
        "logs/combined/{name}/{cohort}.log",
    params:
        arguments=lambda wildcards: arguments(wildcards.cohort),
    threads: int(config.get("threads", 4))
    resources:
        gpu=0,
        mem_mb=lambda wildcards, attempt: 2000 * attempt,
        runtime=lambda wildcards, attempt: 30 * attempt,
    shell:
        "if [ $(wc -l < {input.union:q}) -gt 1 ]; then "
        "{GPUSEL:q} {params.arguments:q} --regions {input.union:q} --threads {threads} 2> {log:q}; fi > {output:q}"


rule combine:
    input:
        [f"combined/{name}/cohorts/{cohort}.tsv" for name, cohorts in SETS.items() for cohort in cohorts],
    output:
        "combined.tsv",
    params:
        program=lambda wildcards: COMBINE,
    shell:
        "{params.program:q} combine {output:q} {input:q}"

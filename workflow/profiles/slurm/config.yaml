# For Snakemake 7; later versions read config.v8+.yaml. Add your account and partition to the sbatch line.
cluster: >-
  mkdir -p logs/slurm && sbatch --parsable --job-name=gpusel-{wildcards.cohort} --output=logs/slurm/%j.out
  --cpus-per-task={threads} --mem={resources.mem_mb} --time={resources.runtime}
  $([ {resources.gpu} -gt 0 ] && echo --gres=gpu:{resources.gpu})
# The Snakefile sets this variable. A path relative to the profile would be lost with --directory.
cluster-status: 'bash "$GPUSEL_WORKFLOW/profiles/slurm/status"'
cluster-cancel: scancel
jobs: 50
cores: 400
keep-going: true
rerun-incomplete: true
retries: 1
latency-wait: 60

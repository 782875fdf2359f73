# For Snakemake 8 and later, with snakemake-executor-plugin-cluster-generic. Add your account and partition to the sbatch line.
executor: cluster-generic
cluster-generic-submit-cmd: >-
  mkdir -p logs/slurm && sbatch --parsable --job-name=gpusel-{wildcards.cohort} --output=logs/slurm/%j.out
  --cpus-per-task={threads} --mem={resources.mem_mb} --time={resources.runtime}
  $([ {resources.gpu} -gt 0 ] && echo --gres=gpu:{resources.gpu})
# The Snakefile sets this variable. A path relative to the profile would be lost with --directory.
cluster-generic-status-cmd: 'bash "$GPUSEL_WORKFLOW/profiles/slurm/status"'
cluster-generic-cancel-cmd: scancel
jobs: 50
cores: 400
keep-going: true
rerun-incomplete: true
retries: 1
latency-wait: 60

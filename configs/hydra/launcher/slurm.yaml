# One Slurm job for each configuration, which runs all its seeds. See docs/clusters.md.
defaults:
  - submitit_slurm

timeout_min: 240
cpus_per_task: 1
mem_gb: 4
array_parallelism: 64

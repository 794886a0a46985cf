#!/bin/bash
#SBATCH --job-name=slotproof-compare
#SBATCH --array=0-15
#SBATCH --time=24:00:00
#SBATCH --exclusive
#SBATCH --requeue

# One shard of a comparison for each array task, on a machine of its own so that no other job disturbs its times:
#   sbatch compare.sbatch FOLDER SHARDS INSTANCES... [options of `slotproof compare`]
# The shard count is an argument, not the array's size, so that `--array=3,7` can redo two of them.
set -euo pipefail

folder=$1 shards=$2
shift 2
exec "${SLOTPROOF:-slotproof}" compare "$@" --resume --threads "${SLURM_CPUS_PER_TASK:-1}" \
    --shard "$SLURM_ARRAY_TASK_ID/$shards" --out "$folder/part-$SLURM_ARRAY_TASK_ID"

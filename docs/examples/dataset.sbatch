#!/bin/bash
#SBATCH --job-name=slotproof
#SBATCH --array=0-15
#SBATCH --time=01:00:00
#SBATCH --requeue

# One shard of a dataset for each array task:
#   sbatch dataset.sbatch FOLDER SHARDS [options of `slotproof dataset`]
# The shard count is an argument, not the array's size, so that `--array=3,7` can redo two of them.
set -euo pipefail

folder=$1 shards=$2
shift 2
mkdir -p "$folder"
exec "${SLOTPROOF:-slotproof}" dataset "$@" --resume --threads "${SLURM_CPUS_PER_TASK:-1}" \
    --shard "$SLURM_ARRAY_TASK_ID/$shards" --out "$folder/part-$SLURM_ARRAY_TASK_ID.jsonl"

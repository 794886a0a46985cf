#!/bin/bash
#SBATCH --job-name=slotproof
#SBATCH --time=01:00:00
#SBATCH --requeue

# Makes a dataset in shards, one for each task of a Slurm job array:
#   bash dataset.sbatch FOLDER SHARDS [options of `slotproof dataset`]
# That submits one task for each shard, and waits for them. To choose the tasks or their resources, submit it yourself:
#   sbatch --array=3,7 --cpus-per-task 8 dataset.sbatch FOLDER SHARDS ...
# A job that is no array does all shards, one after the other.
set -euo pipefail

folder=$1 shards=$2
if [[ -z ${SLURM_JOB_ID:-}${SLURM_ARRAY_TASK_ID:-} ]]; then
    exec sbatch --wait --array="0-$((shards - 1))" "$0" "$@"
fi
shift 2
mkdir -p "$folder"
for shard in ${SLURM_ARRAY_TASK_ID:-$(seq 0 $((shards - 1)))}; do
    "${SLOTPROOF:-slotproof}" dataset "$@" --resume --threads "${SLURM_CPUS_PER_TASK:-1}" \
        --shard "$shard/$shards" --out "$folder/part-$shard.jsonl"
done

#!/bin/bash
#SBATCH --job-name=slotproof-compare
#SBATCH --time=24:00:00
#SBATCH --exclusive
#SBATCH --requeue

# Runs a comparison in shards, each on a machine of its own, so that no other job disturbs its times:
#   bash compare.sbatch FOLDER SHARDS INSTANCES... [options of `slotproof compare`]
# That submits one task for each shard, and waits for them. To choose the tasks or their resources, submit it yourself:
#   sbatch --array=3,7 --cpus-per-task 8 compare.sbatch FOLDER SHARDS ...
# A job that is no array does all shards, one after the other.
set -euo pipefail

folder=$1 shards=$2
if [[ -z ${SLURM_JOB_ID:-}${SLURM_ARRAY_TASK_ID:-} ]]; then
    exec sbatch --wait --array="0-$((shards - 1))" "$0" "$@"
fi
shift 2
for shard in ${SLURM_ARRAY_TASK_ID:-$(seq 0 $((shards - 1)))}; do
    "${SLOTPROOF:-slotproof}" compare "$@" --resume --threads "${SLURM_CPUS_PER_TASK:-1}" \
        --shard "$shard/$shards" --out "$folder/part-$shard"
done

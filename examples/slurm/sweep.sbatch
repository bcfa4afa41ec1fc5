#!/bin/bash
# One shard of a sweep per task of a job array. The arguments are those of `morphiga sweep`:
#
#   job=$(sbatch --parsable --array=1-8 sweep.sbatch model.jsonc --vary a=0:1:40 --out results)
#   sbatch --dependency=afterany:$job --wrap 'morphiga merge results --out results'
#
# A task that is submitted again, or requeued, carries on where it stopped. To repeat only the shards that merge
# names, say how many there are in all:
#
#   SHARDS=8 sbatch --array=2,5-6 sweep.sbatch model.jsonc --vary a=0:1:40 --out results
#
# For a graphics card, add your cluster's option for one, such as --gpus=1, and give the sweep --backend gpu.
#
#SBATCH --job-name=morphiga-sweep
#SBATCH --cpus-per-task=1
#SBATCH --time=01:00:00
#SBATCH --requeue
#SBATCH --open-mode=append
#SBATCH --output=morphiga-sweep-%A-%a.log
set -euo pipefail

index=${SLURM_ARRAY_TASK_ID:?submit this as a job array, as with sbatch --array=1-8}
# MORPHIGA may name another command, such as "node /path/to/dist/cli.js".
read -ra morphiga <<<"${MORPHIGA:-morphiga}"
exec "${morphiga[@]}" sweep "$@" --shard "$index/${SHARDS:-$SLURM_ARRAY_TASK_COUNT}"

#!/usr/bin/env bash
#SBATCH --job-name=shafarevich
#SBATCH --array=0-63
#SBATCH --cpus-per-task=1
#SBATCH --mem-per-cpu=2G
#SBATCH --time=12:00:00
#SBATCH --output=shafarevich-%A_%a.log
#
# One shard for each task of a job array, which must be numbered from 0 without gaps:
#
#     sbatch --wait --array=0-63 shards.sbatch curves --primes 2,3,5,7,11,13,17,19 --run-dir eight
#     shafarevich curves --primes 2,3,5,7,11,13,17,19 --run-dir eight --j-only
#
# Submitting it again, with any size of array, solves only what is left. Submit a `table` twice:
# its shards first search, and then list.
# SHAFAREVICH_BINARY names the binary if that is not on the path.
set -euo pipefail

if [ "$SLURM_ARRAY_TASK_MIN" != 0 ] || [ "$SLURM_ARRAY_TASK_MAX" != $((SLURM_ARRAY_TASK_COUNT - 1)) ]; then
  echo "error: the array must be 0-N, with no gaps" >&2
  exit 2
fi
exec "${SHAFAREVICH_BINARY:-shafarevich}" "$@" \
  --shard "$SLURM_ARRAY_TASK_ID/$SLURM_ARRAY_TASK_COUNT" --threads "${SLURM_CPUS_PER_TASK:-1}"

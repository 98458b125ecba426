#!/usr/bin/env bash
# One worker per array task, which gives its cores back once the work runs out.
#
#   sbatch [--array=1-200%80] [--cpus-per-task=16] deploy/slurm/workers.sbatch [IDLE_TIME]
#
# The job inherits DATABASE_URL and AMQP_URL from your shell; keep them off the command line, which
# others can see. NEHIVE_BIN is the folder of nehive-worker, if that is not on the PATH.
#
# A task takes one connection whatever its cores, and PostgreSQL allows 100 by default. So prefer few
# large tasks, and keep the %80, which is the most that run at once. Searches take up to 1 GiB a task.
#
#SBATCH --job-name=nehive
#SBATCH --array=1-8%80
#SBATCH --ntasks=1
#SBATCH --cpus-per-task=4
#SBATCH --mem=1536M
#SBATCH --time=04:00:00
#SBATCH --requeue
#SBATCH --output=nehive-%A_%a.log
set -euo pipefail

: "${DATABASE_URL:?export it before sbatch}" "${AMQP_URL:?export it before sbatch}"

# With exec, the SIGTERM of scancel or the time limit reaches the worker, which hands its slices back.
exec "${NEHIVE_BIN:+$NEHIVE_BIN/}nehive-worker" \
    --threads "${SLURM_CPUS_PER_TASK:-1}" --exit-when-idle "${1:-5m}"

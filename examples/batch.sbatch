#!/bin/sh
#SBATCH --job-name=robsched
#SBATCH --array=1-4
#SBATCH --cpus-per-task=1
#SBATCH --time=02:00:00
#SBATCH --output=robsched-%A_%a.out
#
# Runs one batch as a Slurm job array. The arguments are those of robsched batch:
#
#   sbatch batch.sbatch instances/ --algorithm auto,lst --time-limit 60s -o logs/results.jsonl
#   robsched batch summary logs/results.jsonl
#
# Each task takes its shard from the array, and writes a log of its own. After a
# cancelled or timed-out task, submit the same line again: only what is missing runs.
#
# Naming the threads keeps a task to its allocation where the cluster does not
# enforce that. The runs of --jobs share the task's CPUs.
jobs=1 previous=
for word in "$@"; do
	case $previous in -j | --jobs) jobs=$word ;; esac
	case $word in
	-j=* | --jobs=*) jobs=${word#*=} ;;
	-j?*) jobs=${word#-j} ;;
	esac
	previous=$word
done
case $jobs in '' | 0* | *[!0-9]*) jobs=1 ;; esac # robsched says what is wrong with it
threads=$((${SLURM_CPUS_PER_TASK:-1} / jobs))

# exec lets Slurm's SIGTERM reach robsched.
exec robsched batch --threads $((threads > 1 ? threads : 1)) "$@"

#!/bin/sh
# A study as a Slurm job array. Each task finds its own share; merge when all are done:
#
#   job=$(sbatch --parsable examples/study.sbatch examples/yield-study.json yield.csv)
#   sbatch --dependency=afterok:$job --wrap 'qnmfast study examples/yield-study.json -o yield.csv --merge'
#
# If a task dies, submit the whole array again: finished tasks end at once, and the others resume.
#SBATCH --job-name=qnmfast-study
#SBATCH --array=1-4
#SBATCH --cpus-per-task=1
exec "${QNMFAST:-qnmfast}" study "$1" -o "$2" --threads "${SLURM_CPUS_PER_TASK:-1}"

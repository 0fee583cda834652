#!/bin/bash
#SBATCH --job-name=solver
#SBATCH --ntasks=4
#SBATCH --time=00:10:00
#SBATCH --output=solver-%j.out
#
# From the package's folder:  sbatch examples/slurm/solver.sbatch --n 512
# Load your site's modules here first, such as:  module load nodejs mpich

# MPICH and its relatives speak pmi2, Open MPI speaks pmix. `srun --mpi=list` shows what is there.
srun --mpi="${SLURM_MPI_TYPE:-pmi2}" --kill-on-bad-exit node dist/examples/solver.js "$@"

/** The variables by which the launchers tie a process to its job. */
export const LAUNCHER_VARIABLES = new RegExp(
  `^(${[
    'NODE_MPI_JOB$',
    'PMI_',
    'PMIX_(?!MCA_|PREFIX|INSTALL_PREFIX)',
    'PRTE_(LAUNCHED|SHARED_FS)',
    'OMPI_(COMM_WORLD_|WORLD_|UNIVERSE_|APP_CTX_|NUM_APP_|FIRST_RANKS|FILE_LOC|COMMAND|ARGV)',
    'OMPI_MCA_(orte_|ess|pmix$|initial_wdir|num_procs|mpi_oversubscribe|shmem_RUNTIME)',
    'OPAL_USER_PARAMS_GIVEN',
    'MPI_LOCAL',
    'MV2_COMM_WORLD_',
    'HYDI_',
    'HYDRA_(BSTRAP_|LAUNCH_TYPE)',
    'I_MPI_(INFO_|HYDRA_UUID|PIN_INFO|PIN_MAPPING)',
    'SLURM_(STEP|PROCID|LOCALID|GTIDS|TASK_PID|PMI|PTY_|SRUN_COMM_)',
    'PALS_',
    'ALPS_(APP_|LLI_)',
    'FLUX_(JOB_(ID|SIZE|NNODES)|TASK_|PMI_LIBRARY_PATH|KVS_NAMESPACE)',
    'JSM_(NAMESPACE_|JSRUN_)',
    'MPIRUN_(RANK|NPROCS|RSH_LAUNCH)',
    'MPISPAWN_',
  ].join('|')})`,
);

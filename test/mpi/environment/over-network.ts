import { suffers, type TestMpi } from '../../support/index.js';

/** Makes the ranks of one machine talk as those of different hosts do, over loopback. */
export function overNetwork(mpi: TestMpi): Record<string, string> {
  return {
    MPIR_CVAR_NOLOCAL: '1',
    // The UCX in PyPI's MPICH can't start on TCP alone.
    ...(suffers(mpi, 'finalizeStopsAnswering') && { UCX_TLS: 'tcp,self' }),
    ...(mpi.vendor === 'intel' && { I_MPI_FABRICS: 'ofi', FI_PROVIDER: 'tcp' }),
    OMPI_MCA_btl: 'self,tcp',
  };
}

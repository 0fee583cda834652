/** Makes the ranks of one machine talk as those of different hosts do, over loopback. */
export const OVER_TCP = {
  MPIR_CVAR_NOLOCAL: '1',
  UCX_TLS: 'tcp,self',
  FI_PROVIDER: 'tcp',
  I_MPI_FABRICS: 'ofi',
  OMPI_MCA_btl: 'self,tcp',
};

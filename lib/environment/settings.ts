/** What the library is told through the environment while it starts. The user's own values win. */
import type { OpenLibrary } from '../loader/index.js';
import { readSwitch } from '../loader/variables.js';

/**
 * Open MPI's ob1 copies a large message straight into the receiver's memory, all of it, even if the
 * receive buffer is shorter. This makes it go through the library's fragments, which are checked.
 * Turning single copy off in the transport instead would abort a job that also has C ranks.
 */
const BOUNDED_RECEIVES = {
  OMPI_MCA_pml_ob1_max_rdma_per_request: '0',
  // Larger fragments win the speed back, and their list must then grow in steps that fit in the
  // shared segment.
  OMPI_MCA_btl_vader_max_send_size: String(128 * 1024),
  OMPI_MCA_btl_vader_free_list_inc: '8',
};

export function librarySettings({ abi, yields }: OpenLibrary): Record<string, string> {
  if (abi !== 'openmpi') return {};
  const settings: Record<string, string> =
    process.env['OMPI_MCA_pml_ob1_max_rdma_per_request'] === undefined
      ? { ...BOUNDED_RECEIVES }
      : {};
  // Otherwise Open MPI decides, from the launcher's slots: it knows of no quota.
  if (yields || readSwitch('NODE_MPI_YIELD') === false) {
    settings['OMPI_MCA_mpi_yield_when_idle'] = yields ? '1' : '0';
  }
  return settings;
}

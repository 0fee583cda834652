import { describeRanks } from '../../support/index.js';

describeRanks(import.meta.url, { ranks: [1, 2, 5], env: { NODE_MPI_RDMA: '0' } });

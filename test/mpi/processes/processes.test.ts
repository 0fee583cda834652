import { describeRanks } from '../../support/index.js';

describeRanks(import.meta.url, { ranks: [3], env: { I_MPI_SPAWN: 'on' } });

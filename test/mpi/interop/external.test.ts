import { describeRanks } from '../../support/index.js';

// Open MPI 5 needs every rank of the world to set up a partitioned message.
describeRanks(import.meta.url, { ranks: [2] });

import { describeRanks } from 'node-mpi/vitest';
import { LOCAL_ENVIRONMENT, mpis } from '../support/index.js';

Object.assign(process.env, LOCAL_ENVIRONMENT, { NODE_MPI_LIBRARY: mpis[0].library ?? '' });

describeRanks(new URL('sum.ranks.ts', import.meta.url), { ranks: [1, 2] });

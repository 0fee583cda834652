import { describeRanks } from '../../support/index.js';

describeRanks(import.meta.url, { ranks: [1, 3], execArgv: ['--expose-gc'] });

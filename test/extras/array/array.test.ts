import { describeRanks } from '../../support/index.js';

describeRanks(import.meta.url, { ranks: [2, 3, 8] });

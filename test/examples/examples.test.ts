import { describeRanks } from '../support/index.js';

describeRanks(import.meta.url, { ranks: [1, 2, 3, 4, 5, 6, 7, 8, 9, 16] });

import { describeRanks } from '../../support/index.js';

describeRanks(import.meta.url, { ranks: [4] });

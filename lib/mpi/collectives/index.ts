import './broadcast.js';
import './gather.js';
import './gatherv.js';
import './neighborhood.js';
import './reduce-scatter.js';
import './reduce.js';

export { reduceLocal } from './reduce.js';
export type { Reduced, Scalar } from './scalars.js';
export { partition, type Gathered, type Partition } from './varying-blocks.js';

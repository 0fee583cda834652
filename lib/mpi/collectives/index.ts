import './broadcast.js';
import './gather.js';
import './gatherv.js';
import './neighborhood.js';
import './reduce-scatter.js';
import './reduce.js';
import './scatter.js';

export { partition, type Part, type Partition } from './partition.js';
export { reduceLocal } from './reduce.js';
export type { Collected, Reduced, Scalar } from './scalars.js';
export type { Gathered } from './varying-blocks.js';

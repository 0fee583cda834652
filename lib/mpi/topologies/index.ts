import './constructors.js';

export { CartComm } from './cart.js';
export {
  dimsCreate,
  type AdjacentOptions,
  type CartOptions,
  type DistGraphOptions,
  type ReorderOptions,
} from './constructors.js';
export { DistGraphComm, GraphComm } from './graphs.js';
export { TopologyComm } from './topology.js';

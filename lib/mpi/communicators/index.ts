import './constructors.js';

export { Comm, type Topology } from './comm.js';
export type { InfoOptions, SplitType } from './constructors.js';
export { Intercomm } from './intercomm.js';
export { Intracomm } from './intracomm.js';
export { commSelf } from './predefined.js';

/** The whole public surface of node-mpi. */
export type {
  BufferPart,
  Like,
  Memory,
  RecvBuffer,
  SendBuffer,
  VBuffer,
  WBuffer,
} from './buffers/types.js';
export * from './caching/index.js';
export type { Numbers } from './checks.js';
export * from './collectives/index.js';
export * from './communicators/index.js';
export { ANY_SOURCE, ANY_TAG, IN_PLACE, PROC_NULL, ROOT, type InPlace } from './constants.js';
export * from './datatypes/index.js';
export * from './environment/index.js';
export type { ErrorHandler } from './error-handlers.js';
export { MpiError, type ErrorCode } from './errors.js';
export * from './external/index.js';
export * from './files/index.js';
export { Group, GROUP_EMPTY, type Comparison, type RankRange } from './groups.js';
export type { Info } from './info.js';
export * from './ops/index.js';
export * from './point-to-point/index.js';
export * from './processes/index.js';
export * from './requests/index.js';
export * from './topologies/index.js';
export * from './async/index.js';
export * from './objects/index.js';
export * from './windows/index.js';

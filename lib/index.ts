/** The whole public surface of node-mpi. */
export type {
  BufferPart,
  Like,
  Memory,
  RecvBuffer,
  SendBuffer,
  VBuffer,
  WBuffer,
} from './core/buffers/types.js';
export * from './mpi/caching/index.js';
export type { Numbers } from './core/arguments.js';
export * from './mpi/collectives/index.js';
export * from './mpi/communicators/index.js';
export { ANY_SOURCE, ANY_TAG, IN_PLACE, PROC_NULL, ROOT, type InPlace } from './core/constants.js';
export * from './mpi/datatypes/index.js';
export * from './mpi/environment/index.js';
export type { ErrorHandler } from './core/error-handlers.js';
export { MpiError, type ErrorCode } from './errors/errors.js';
export * from './mpi/interop/index.js';
export * from './mpi/files/index.js';
export { Group, GROUP_EMPTY, type Comparison, type RankRange } from './mpi/communicators/groups.js';
export type { Info } from './core/info.js';
export * from './mpi/ops/index.js';
export * from './mpi/point-to-point/index.js';
export * from './mpi/processes/index.js';
export * from './mpi/requests/index.js';
export * from './mpi/topologies/index.js';
export * from './mpi/awaiting/index.js';
export * from './extras/objects/index.js';
export * from './mpi/windows/index.js';

/** The whole public surface of node-mpi. */
export { MpiError, type ErrorCode } from './errors.js';

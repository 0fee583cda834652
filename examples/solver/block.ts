import type { DistArray } from 'node-mpi/array';

/** A value for each unknown. Around a rank's block lie its neighbours' edges, or the boundary's 0. */
export type Field = DistArray<Float64Array>;

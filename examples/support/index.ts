/** What the examples share that is not about MPI. */
export * from './arrays.js';
export * from './command-line.js';
export * from './finite.js';
export * from './number-file.js';
export * from './options.js';
export * from './plot.js';
export * from './png.js';
export * from './progress.js';
export * from './random.js';
export * from './rank-counts.js';
export * from './table.js';

/** What the examples share that is not about MPI. */
export * from './command-line.js';
export * from './options.js';
export * from './png.js';
export * from './progress.js';
export * from './random.js';
export * from './rank-counts.js';

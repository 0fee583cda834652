// Plain JavaScript, since the entries for `import` share it.

/** The error of a copy of node-mpi that a bundler has taken from its binaries. */
export const BUNDLED =
  "node-mpi was put into a bundle, where it can't find its binaries. Leave it external (esbuild: " +
  '--external:node-mpi or --packages=external), and install it beside the bundle.';

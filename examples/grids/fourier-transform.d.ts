/** The package has no types of its own. Both transforms work in place, on a power of two. */
declare module 'fourier-transform' {
  export function cfft(re: Float64Array, im: Float64Array): void;
  export function cifft(re: Float64Array, im: Float64Array): void;
}

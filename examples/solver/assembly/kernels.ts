// The loops of ../kernel.ts in AssemblyScript, two doubles at a time. A field is its address in
// the imported memory; `stride` and `end` are in bytes.

const DOUBLE: usize = 8;
const PAIR: usize = 16;

function total(pair: v128): f64 {
  return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1);
}

export function applyStencil(direction: usize, product: usize, stride: usize, end: usize): f64 {
  const four = f64x2.splat(4);
  let sums = f64x2.splat(0);
  let oddSum: f64 = 0;
  for (let row = stride; row < end; row += stride) {
    const last = row + stride - PAIR;
    let at = row + DOUBLE;
    for (; at < last; at += PAIR) {
      const cell = direction + at;
      const centre = v128.load(cell);
      let value = f64x2.sub(f64x2.mul(four, centre), v128.load(cell - DOUBLE));
      value = f64x2.sub(value, v128.load(cell + DOUBLE));
      value = f64x2.sub(value, v128.load(cell - stride));
      value = f64x2.sub(value, v128.load(cell + stride));
      v128.store(product + at, value);
      sums = f64x2.add(sums, f64x2.mul(centre, value));
    }
    if (at == last) {
      const cell = direction + at;
      const centre = load<f64>(cell);
      let value = 4 * centre - load<f64>(cell - DOUBLE) - load<f64>(cell + DOUBLE);
      value = value - load<f64>(cell - stride) - load<f64>(cell + stride);
      store<f64>(product + at, value);
      oddSum += centre * value;
    }
  }
  return total(sums) + oddSum;
}

// With an odd number of cells, this loop and the next take in the corner of the frame that
// follows the last row. It is zero in every field, and stays so.
export function updateResidual(
  residual: usize,
  product: usize,
  stride: usize,
  end: usize,
  alpha: f64,
): f64 {
  const alphas = f64x2.splat(alpha);
  let sums = f64x2.splat(0);
  for (let at = stride; at < end; at += PAIR) {
    const value = f64x2.sub(v128.load(residual + at), f64x2.mul(alphas, v128.load(product + at)));
    v128.store(residual + at, value);
    sums = f64x2.add(sums, f64x2.mul(value, value));
  }
  return total(sums);
}

export function advance(
  solution: usize,
  residual: usize,
  direction: usize,
  stride: usize,
  end: usize,
  alpha: f64,
  beta: f64,
): void {
  const alphas = f64x2.splat(alpha);
  const betas = f64x2.splat(beta);
  for (let at = stride; at < end; at += PAIR) {
    const value = v128.load(direction + at);
    v128.store(solution + at, f64x2.add(v128.load(solution + at), f64x2.mul(alphas, value)));
    v128.store(direction + at, f64x2.add(v128.load(residual + at), f64x2.mul(betas, value)));
  }
}

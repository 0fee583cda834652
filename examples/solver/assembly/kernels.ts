// The loops of ../kernel.ts in AssemblyScript. A field is the address of the rectangle's first cell
// in the imported memory; `stride` and `width` are in bytes. A turn of a loop takes two pairs of
// doubles, each with a sum of its own, so that no addition waits for the one before.

const DOUBLE: usize = 8;
const PAIR: usize = 16;
const TURN: usize = 32;

function total(pair: v128): f64 {
  return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1);
}

/** `a + factor * b` */
function plus(a: v128, factor: v128, b: v128): v128 {
  return f64x2.add(a, f64x2.mul(factor, b));
}

function minusAll(from: v128, a: v128, b: v128, c: v128, d: v128): v128 {
  return f64x2.sub(f64x2.sub(f64x2.sub(f64x2.sub(from, a), b), c), d);
}

export function applyStencil(
  direction: usize,
  product: usize,
  stride: usize,
  rows: usize,
  width: usize,
): f64 {
  const four = f64x2.splat(4);
  let sums = f64x2.splat(0);
  let sums2 = sums;
  let rest: f64 = 0;
  for (let row: usize = 0; row < rows; row++, direction += stride, product += stride) {
    let left = direction - DOUBLE;
    let out = product;
    for (const end = product + (width & ~(TURN - 1)); out < end; left += TURN, out += TURN) {
      const above = left - stride;
      const below = left + stride;
      const centre = v128.load(left, DOUBLE);
      const between = v128.load(left, PAIR);
      const centre2 = v128.load(left, PAIR + DOUBLE);
      // prettier-ignore
      const value = minusAll(f64x2.mul(four, centre), v128.load(left), between,
        v128.load(above, DOUBLE), v128.load(below, DOUBLE));
      // prettier-ignore
      const value2 = minusAll(f64x2.mul(four, centre2), between, v128.load(left, TURN),
        v128.load(above, PAIR + DOUBLE), v128.load(below, PAIR + DOUBLE));
      v128.store(out, value);
      v128.store(out, value2, PAIR);
      sums = plus(sums, centre, value);
      sums2 = plus(sums2, centre2, value2);
    }
    for (; out < product + width; left += DOUBLE, out += DOUBLE) {
      const centre = load<f64>(left, DOUBLE);
      let value = 4 * centre - load<f64>(left) - load<f64>(left, PAIR);
      value = value - load<f64>(left - stride, DOUBLE) - load<f64>(left + stride, DOUBLE);
      store<f64>(out, value);
      rest += centre * value;
    }
  }
  return total(f64x2.add(sums, sums2)) + rest;
}

export function updateResidual(
  residual: usize,
  product: usize,
  stride: usize,
  rows: usize,
  width: usize,
  alpha: f64,
): f64 {
  const factor = f64x2.splat(-alpha);
  let sums = f64x2.splat(0);
  let sums2 = sums;
  let rest: f64 = 0;
  for (let row: usize = 0; row < rows; row++, residual += stride, product += stride) {
    let r = residual;
    let ap = product;
    for (const end = residual + (width & ~(TURN - 1)); r < end; r += TURN, ap += TURN) {
      const value = plus(v128.load(r), factor, v128.load(ap));
      const value2 = plus(v128.load(r, PAIR), factor, v128.load(ap, PAIR));
      v128.store(r, value);
      v128.store(r, value2, PAIR);
      sums = plus(sums, value, value);
      sums2 = plus(sums2, value2, value2);
    }
    for (; r < residual + width; r += DOUBLE, ap += DOUBLE) {
      const value = load<f64>(r) - alpha * load<f64>(ap);
      store<f64>(r, value);
      rest += value * value;
    }
  }
  return total(f64x2.add(sums, sums2)) + rest;
}

export function advance(
  solution: usize,
  residual: usize,
  direction: usize,
  stride: usize,
  rows: usize,
  width: usize,
  alpha: f64,
  beta: f64,
): void {
  const alphas = f64x2.splat(alpha);
  const betas = f64x2.splat(beta);
  for (let row: usize = 0; row < rows * stride; row += stride) {
    let x = solution + row;
    let r = residual + row;
    let p = direction + row;
    for (const end = x + (width & ~(TURN - 1)); x < end; x += TURN, r += TURN, p += TURN) {
      const value = v128.load(p);
      const value2 = v128.load(p, PAIR);
      v128.store(x, plus(v128.load(x), alphas, value));
      v128.store(x, plus(v128.load(x, PAIR), alphas, value2), PAIR);
      v128.store(p, plus(v128.load(r), betas, value));
      v128.store(p, plus(v128.load(r, PAIR), betas, value2), PAIR);
    }
    for (; x < solution + row + width; x += DOUBLE, r += DOUBLE, p += DOUBLE) {
      const value = load<f64>(p);
      store<f64>(x, load<f64>(x) + alpha * value);
      store<f64>(p, load<f64>(r) + beta * value);
    }
  }
}

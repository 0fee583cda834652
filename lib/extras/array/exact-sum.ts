/**
 * Sums of doubles without rounding. Every double is a whole number of units of 2^-1074, so such a
 * sum is an integer, and integers add up alike in any order.
 */
import { endianness } from 'node:os';
import { SUM, type Intracomm } from '../../index.js';

/** The sum is kept in digits of 32 bits, each in a double, which leaves room for carries. */
const DIGIT = 2 ** 32;
/** Enough for 2^53 of the largest doubles. */
const DIGITS = 70;
/** After the digits, the plain sum of the infinities and NaNs. */
const NOT_FINITE = DIGITS;
/** A bin grows by less than 2^32 with each term, and is exact up to 2^53. */
const TERMS_PER_FLUSH = 2 ** 21;
const TOP_EXPONENT = 0x7ff;
const NEGATIVE = 0x800;
const GROUP = 64;
const BATCH = 512;

const term = new Float64Array(1);
const words = new Int32Array(term.buffer);
const HIGH = endianness() === 'LE' ? 1 : 0;
const LOW = 1 - HIGH;

/** For each sign and exponent, the sums of the high and the low words of the significands. */
const bins = new Float64Array(2 * 2 * NEGATIVE);
const products = new Float64Array(BATCH);
const digits = new Float64Array(DIGITS + 1);
const totals = new Float64Array(DIGITS + 1);
/** A bit for each `GROUP` of exponents whose bins may not be empty. */
let groupsUsed = 0;
let termsInBins = 0;

/** Gives the bit of the term's group. Without branches, which mixed data would mispredict. */
function addTerm(value: number): number {
  term[0] = value;
  const high = words[HIGH];
  const bin = high >>> 20;
  const exponent = bin & TOP_EXPONENT;
  if (exponent === TOP_EXPONENT) {
    digits[NOT_FINITE] += value;
    return 0;
  }
  const leadingOne = ((exponent + TOP_EXPONENT) >> 11) << 20;
  bins[2 * bin] += (high & 0xfffff) | leadingOne;
  bins[2 * bin + 1] += words[LOW] >>> 0;
  return 1 << (exponent >> 6);
}

function addToBins(a: ArrayLike<number>, first: number, end: number): void {
  let groups = 0;
  for (let i = first; i < end; i++) groups |= addTerm(a[i]);
  groupsUsed |= groups;
}

/**
 * Adds terms for as long as two doubles hold their sum exactly, which terms of like size allow, and
 * gives the index at which it stopped. That takes half the time of the bins.
 */
function addInPair(a: ArrayLike<number>, first: number, end: number): number {
  let high = 0;
  let low = 0;
  let i = first;
  for (; i < end; i++) {
    const value = a[i];
    const sum = high + value;
    // Knuth's two-sum: `error` is just what `sum` has lost, or not finite.
    const taken = sum - high;
    const error = high - (sum - taken) + (value - taken);
    const rest = low + error;
    if (rest - low !== error || rest - error !== low) break;
    high = sum;
    low = rest;
  }
  groupsUsed |= addTerm(high) | addTerm(low);
  return i;
}

/** Of at most `BATCH` terms. */
function addBatch(a: ArrayLike<number>, first: number, end: number): void {
  if (termsInBins + BATCH + 2 > TERMS_PER_FLUSH) flush();
  const stop = addInPair(a, first, end);
  addToBins(a, stop, end);
  termsInBins += 2 + end - stop;
}

function multiply(a: ArrayLike<number>, inA: number, b: ArrayLike<number>, inB: number, n: number) {
  for (let i = 0; i < n; i++) products[i] = a[inA + i] * b[inB + i];
}

/** Adds `value * 2^shift` units, for a whole `value` below 2^53. */
function addToDigits(value: number, shift: number): void {
  let rest = value * ((1 << (shift & 31)) >>> 0);
  for (let digit = shift >> 5; rest !== 0; digit++) {
    const above = Math.trunc(rest / DIGIT);
    digits[digit] += rest - above * DIGIT;
    rest = above;
  }
}

function flush(): void {
  for (let group = 0; group < NEGATIVE / GROUP; group++) {
    if ((groupsUsed & (1 << group)) === 0) continue;
    for (let exponent = group * GROUP; exponent < (group + 1) * GROUP; exponent++) {
      const plus = 2 * exponent;
      const minus = 2 * (exponent + NEGATIVE);
      if (bins[plus] + bins[plus + 1] + bins[minus] + bins[minus + 1] === 0) continue;
      // Subnormal numbers have the unit of the smallest normal ones.
      const shift = Math.max(exponent, 1) - 1;
      addToDigits(bins[plus] - bins[minus], shift + 32);
      addToDigits(bins[plus + 1] - bins[minus + 1], shift);
      bins[plus] = bins[plus + 1] = bins[minus] = bins[minus + 1] = 0;
    }
  }
  for (let digit = 0; digit < DIGITS - 1; digit++) {
    const carry = Math.trunc(digits[digit] / DIGIT);
    digits[digit] -= carry * DIGIT;
    digits[digit + 1] += carry;
  }
  groupsUsed = termsInBins = 0;
}

/** The nearest double to `whole * 2^exponent`, ties to even. `exponent` is at least -1074. */
function round(whole: bigint, exponent: number): number {
  if (whole < 0n) return -round(-whole, exponent);
  // Number() rounds rightly, but overflows early. So cut to some 64 bits, and mark what was lost.
  const excess = Math.max(0, 4 * whole.toString(16).length - 64);
  const kept = whole >> BigInt(excess);
  const lost = kept << BigInt(excess) === whole ? 0n : 1n;
  // In two steps, since the whole power of two may not be a double. Neither step rounds.
  const half = (exponent + excess) >> 1;
  return Number(kept | lost) * powerOfTwo(half) * powerOfTwo(exponent + excess - half);
}

/** From its bits, since `**` need not be exact. */
function powerOfTwo(exponent: number): number {
  words[HIGH] = (exponent + 1023) << 20;
  words[LOW] = 0;
  return term[0];
}

/** The one sum that a rank is working on. No code of the user's runs between `clear` and `total`. */
export const exactSum = {
  clear(): void {
    if (groupsUsed !== 0) flush();
    digits.fill(0);
  },

  /** Adds `count` elements of `a`, or with `b` their rounded products. */
  add(a: ArrayLike<number>, inA: number, b: ArrayLike<number> | null, inB: number, count: number) {
    for (let done = 0; done < count; done += BATCH) {
      const some = Math.min(count - done, BATCH);
      if (b === null) addBatch(a, inA + done, inA + done + some);
      else {
        multiply(a, inA + done, b, inB + done, some);
        addBatch(products, 0, some);
      }
    }
  },

  /** The rounded sum over all ranks, of which there may be 2^21. Collective. */
  total(comm: Intracomm): number {
    flush();
    comm.allreduce(digits, totals, SUM);
    if (totals[NOT_FINITE] !== 0) return totals[NOT_FINITE];
    let [lowest, highest] = [0, DIGITS - 1];
    while (highest > 0 && totals[highest] === 0) highest--;
    while (lowest < highest && totals[lowest] === 0) lowest++;
    let whole = 0n;
    for (let digit = highest; digit >= lowest; digit--) {
      whole = (whole << 32n) + BigInt(totals[digit]);
    }
    return round(whole, 32 * lowest - 1074);
  },
};

/** Scrambles 32 bits, so that neighbouring seeds start far apart. */
function scramble(bits: number): number {
  bits = Math.imul(bits ^ (bits >>> 16), 0x7feb352d);
  bits = Math.imul(bits ^ (bits >>> 15), 0x846ca68b);
  return bits ^ (bits >>> 16);
}

/** Seeded random numbers (the SFC32 generator), so that a run can be repeated. */
export class Random {
  #a: number;
  #b: number;
  #c = 0x2545f491;
  #counter = 1;

  /** Each `stream` of a seed is a sequence of its own: pass the rank to give every rank one. */
  constructor(seed: number, stream = 0) {
    this.#a = scramble(seed);
    this.#b = scramble(stream);
    for (let i = 0; i < 12; i++) this.#bits();
  }

  #bits(): number {
    const result = (this.#a + this.#b + this.#counter) | 0;
    this.#counter = (this.#counter + 1) | 0;
    this.#a = this.#b ^ (this.#b >>> 9);
    this.#b = (this.#c + (this.#c << 3)) | 0;
    this.#c = (((this.#c << 21) | (this.#c >>> 11)) + result) | 0;
    return result >>> 0;
  }

  /** A double in [0, 1). */
  next(): number {
    return ((this.#bits() >>> 11) * 2 ** 32 + this.#bits()) / 2 ** 53;
  }

  /** A whole number from `min` to `max`, both included. */
  integer(min: number, max: number): number {
    return min + Math.floor(this.next() * (max - min + 1));
  }

  /** `length` doubles in [0, 1). */
  doubles(length: number): Float64Array {
    return new Float64Array(length).map(() => this.next());
  }

  /** `length` whole numbers from `min` to `max`, held as doubles. */
  integers(length: number, min: number, max: number): Float64Array {
    return new Float64Array(length).map(() => this.integer(min, max));
  }
}

/** The numbers of ranks that a program can run on. */
export interface RankCounts {
  /** In words that follow "needs". */
  description: string;
  fits(size: number): boolean;
}

export const anyCount: RankCounts = { description: 'any number of ranks', fits: () => true };

export const powerOfTwo: RankCounts = {
  description: 'a power of two of ranks (1, 2, 4, 8, 16, ...)',
  fits: (size) => Number.isInteger(Math.log2(size)),
};

export const square: RankCounts = {
  description: 'a square number of ranks (1, 4, 9, 16, ...)',
  fits: (size) => Number.isInteger(Math.sqrt(size)),
};

export function evenFrom(least: number): RankCounts {
  return {
    description: `an even number of ranks (${least}, ${least + 2}, ${least + 4}, ...)`,
    fits: (size) => size % 2 === 0 && size >= least,
  };
}

export function atLeast(least: number): RankCounts {
  return { description: `${least} or more ranks`, fits: (size) => size >= least };
}

export function exactly(count: number): RankCounts {
  return { description: `exactly ${count} ranks`, fits: (size) => size === count };
}

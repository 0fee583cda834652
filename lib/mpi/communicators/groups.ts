/** Ordered sets of processes. No call here communicates. */
import { native } from '../../core/addon.js';
import {
  below,
  C_INT,
  checkInteger,
  checkIntegers,
  checkList,
  type Numbers,
} from '../../core/arguments.js';
import { PROC_NULL } from '../../core/constants.js';
import type { Summary } from '../../core/display.js';
import { failFreed, Handle } from '../../core/handle.js';
import { enter, fail, failType } from '../../errors/errors.js';

declare module '../../core/addon.js' {
  interface Addon {
    groupShape(group: number): [size: number, rank: number | null];
    groupFree(group: number): void;
    groupIncl(group: number, ranks: number[]): number;
    groupExcl(group: number, ranks: number[]): number;
    groupRangeIncl(group: number, triples: number[]): number;
    groupRangeExcl(group: number, triples: number[]): number;
    groupUnion(first: number, second: number): number;
    groupIntersection(first: number, second: number): number;
    groupDifference(first: number, second: number): number;
    groupTranslateRanks(from: number, ranks: number[], to: number): (number | null)[];
    groupCompare(first: number, second: number): number;
  }
}

export const COMPARISONS = ['ident', 'congruent', 'similar', 'unequal'] as const;

/** The same object; the same members in the same order; the same members; or none of these. */
export type Comparison = (typeof COMPARISONS)[number];

/** The ranks from `first` to `last`, that one included, in steps of `stride`. */
export type RankRange = readonly [first: number, last: number, stride: number];

function checkDistinct(ranks: number[], name: string): number[] {
  const seen = new Set<number>();
  for (const rank of ranks) {
    if (seen.has(rank)) fail('MPI_ERR_RANK', `${name} has rank ${rank} twice.`);
    seen.add(rank);
  }
  return ranks;
}

/** `MPI_Group` */
export class Group extends Handle {
  /** A copy of the group with this Fortran handle. `MPI_Group_f2c` */
  declare static readonly f2c: (handle: number) => Group | null;

  readonly #size: number;
  readonly #rank: number | null;

  /** @internal */
  constructor(id: number, size: number, rank: number | null) {
    super(id);
    this.#size = size;
    this.#rank = rank;
  }

  /** `MPI_Group_size` */
  get size(): number {
    if (this.id < 0) this.#open('size');
    return this.#size;
  }

  /** This process's rank in the group, or `null` if it is not a member. `MPI_Group_rank` */
  get rank(): number | null {
    if (this.id < 0) this.#open('rank');
    return this.#rank;
  }

  /** @internal */
  protected override summary(): Summary {
    return { rank: this.#rank, size: this.#size };
  }

  #open(call: string): number {
    enter(call);
    return checkGroup(this, 'the group').id;
  }

  #ranks(ranks: Numbers): number[] {
    return checkDistinct(checkIntegers(ranks, 'ranks', below(this.#size, 'MPI_ERR_RANK')), 'ranks');
  }

  /** The ranges as one flat list, each ending on the last rank that it reaches. */
  #ranges(ranges: readonly RankRange[]): number[] {
    const valid = below(this.#size, 'MPI_ERR_RANK');
    const ranks: number[] = [];
    const triples = checkList(ranges, 'ranges', (range, name) => {
      const three = { length: 3, because: 'a range is [first, last, stride]' };
      const [first, last, stride] = checkIntegers(range, name, C_INT, three);
      const steps = Math.floor((last - first) / stride);
      if (stride === 0 || steps < 0) {
        fail('MPI_ERR_ARG', `${name} cannot go from ${first} to ${last} in steps of ${stride}.`);
      }
      checkInteger(first, `the first rank of ${name}`, valid);
      const end = checkInteger(first + steps * stride, `the last rank of ${name}`, valid);
      for (let step = 0; step <= steps; step++) ranks.push(first + step * stride);
      return [first, end, steps === 0 ? 1 : stride];
    });
    checkDistinct(ranks, 'ranges');
    return triples.flat();
  }

  /** The members with these ranks, in this order. `MPI_Group_incl` */
  incl(ranks: Numbers): Group {
    return adoptGroup(native.groupIncl(this.#open('incl'), this.#ranks(ranks)));
  }

  /** All members but those with these ranks. `MPI_Group_excl` */
  excl(ranks: Numbers): Group {
    return adoptGroup(native.groupExcl(this.#open('excl'), this.#ranks(ranks)));
  }

  /** `MPI_Group_range_incl` */
  rangeIncl(ranges: readonly RankRange[]): Group {
    return adoptGroup(native.groupRangeIncl(this.#open('rangeIncl'), this.#ranges(ranges)));
  }

  /** `MPI_Group_range_excl` */
  rangeExcl(ranges: readonly RankRange[]): Group {
    return adoptGroup(native.groupRangeExcl(this.#open('rangeExcl'), this.#ranges(ranges)));
  }

  /** These members, then the new ones of `other`. `MPI_Group_union` */
  union(other: Group): Group {
    return adoptGroup(native.groupUnion(this.#open('union'), checkGroup(other, 'other').id));
  }

  /** The members that `other` has too, in this group's order. `MPI_Group_intersection` */
  intersection(other: Group): Group {
    const id = this.#open('intersection');
    return adoptGroup(native.groupIntersection(id, checkGroup(other, 'other').id));
  }

  /** The members that `other` lacks, in this group's order. `MPI_Group_difference` */
  difference(other: Group): Group {
    const id = this.#open('difference');
    return adoptGroup(native.groupDifference(id, checkGroup(other, 'other').id));
  }

  /** The ranks that these members have in `other`, or `null`. `MPI_Group_translate_ranks` */
  translateRanks(ranks: Numbers, other: Group): (number | null)[] {
    const id = this.#open('translateRanks');
    const valid = below(this.#size, 'MPI_ERR_RANK');
    const list = checkList(ranks, 'ranks', (rank, name) =>
      rank === PROC_NULL ? PROC_NULL : checkInteger(rank, name, valid),
    );
    const members = list.filter((rank) => rank !== PROC_NULL);
    const found = native.groupTranslateRanks(id, members, checkGroup(other, 'other').id).reverse();
    return list.map((rank) => (rank === PROC_NULL ? rank : (found.pop() ?? null)));
  }

  /** `MPI_Group_compare` */
  compare(other: Group): Exclude<Comparison, 'congruent'> {
    const result = native.groupCompare(this.#open('compare'), checkGroup(other, 'other').id);
    return COMPARISONS[result] as Exclude<Comparison, 'congruent'>;
  }

  /** Frees it. `GROUP_EMPTY`, which any call here may return, stays as it is. `MPI_Group_free` */
  override free(): void {
    if (this !== GROUP_EMPTY) super.free();
  }

  /** @internal */
  protected release(): void {
    native.groupFree(this.id);
  }
}

/** The group with no members. `MPI_GROUP_EMPTY` */
export const GROUP_EMPTY: Group = new Group(0, 0, null);

export function adoptGroup(id: number): Group {
  return id === GROUP_EMPTY.id ? GROUP_EMPTY : new Group(id, ...native.groupShape(id));
}

export function checkGroup(group: unknown, name: string): Group {
  if (group === null) fail('MPI_ERR_GROUP', `${name} is null.`);
  if (!(group instanceof Group)) failType(name, 'a Group', group);
  if (group.id < 0) failFreed('MPI_ERR_GROUP', name);
  return group;
}

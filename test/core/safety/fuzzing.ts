// Random datatypes, offsets, counts and displacements at every call that takes a buffer. A call may
// fail; what it may not do is touch a byte outside its arrays.
import assert from 'node:assert/strict';
import fc from 'fast-check';
import {
  bufferAttach,
  bufferDetach,
  BYTE,
  Datatype,
  IN_PLACE,
  MAX,
  MpiError,
  Op,
  PROC_NULL,
  reduceLocal,
  UINT8,
} from 'node-mpi';
import { range } from '../../support/assertions.js';
import { collective, FORMS } from '../../support/forms.js';
import { ring } from '../../support/patterns.js';
import { forAll, listOf } from '../../support/properties.js';
import { test } from '../../support/ranks.js';
import { build, recipesWith } from '../../support/type-recipes.js';
import { guarded } from './guards.js';

const EXTREMES = [
  -1,
  2 ** 31 - 1,
  2 ** 31,
  -(2 ** 31),
  2 ** 32,
  2 ** 32 + 1,
  2 ** 53 - 1,
  -(2 ** 53),
  2 ** 63,
  2 ** 64,
  0.5,
  NaN,
];

/** Mostly values that might fit, or a call would hardly ever get as far as MPI. */
function mostly(likely: fc.Arbitrary<number>): fc.Arbitrary<number> {
  return fc.oneof(
    { weight: 24, arbitrary: likely },
    { weight: 1, arbitrary: fc.constantFrom(...EXTREMES) },
  );
}

const upTo = (max: number, min = 0) => fc.noBias(fc.integer({ min, max }));
const sometimes = <T>(value: fc.Arbitrary<T>) => fc.oneof(value, fc.constant(undefined));
const wildRecipes = recipesWith(mostly(upTo(3)), mostly(upTo(6, -3)));

function sides(peers: number) {
  return fc.record({
    bytes: upTo(96),
    recipe: sometimes(wildRecipes),
    offset: sometimes(mostly(upTo(24))),
    count: sometimes(mostly(upTo(6))),
    each: mostly(upTo(3)),
    displs: listOf(mostly(upTo(24, -4)), peers),
  });
}

/** The three shapes of descriptor. All peers get equal counts, so that all ranks fail or none. */
const SHAPES = {
  plain: ({ offset, count }, data, type) => ({ data, type, offset, count }),
  v: ({ offset, each, displs }, data, type) => ({
    data,
    type,
    offset,
    displs,
    counts: displs.map(() => each),
  }),
  w: ({ each, displs }, data, type) => ({
    data,
    displs,
    counts: displs.map(() => each),
    types: displs.map(() => type),
  }),
};

/** Gives `null` for a call that is refused. */
function attempt<T>(call: () => T): T | null {
  try {
    return call();
  } catch (error) {
    if (error instanceof MpiError) return null;
    throw error;
  }
}

interface Fuzz {
  readonly send: keyof typeof SHAPES;
  readonly recv: keyof typeof SHAPES;
  readonly peers: number;
  /** Whether the two sides differ only in their arrays. */
  readonly alike?: boolean;
}

/** Calls `call` with random buffers, and checks the guards and that some calls got through. */
function fuzz(
  { send, recv, peers, alike }: Fuzz,
  runs: number,
  call: (send, recv, example) => unknown,
): void {
  const examples = fc.record({
    out: sides(peers),
    // Most calls need the same amount on both sides, which chance alone seldom gives.
    changes: fc.oneof(
      { weight: 3, arbitrary: fc.constant(null) },
      { weight: alike ? 0 : 1, arbitrary: sides(peers) },
    ),
    room: upTo(200),
    form: fc.constantFrom(...FORMS),
    inPlace: upTo(4).map((n) => n === 0),
  });
  let accepted = 0;
  forAll(examples, runs, (example) => {
    const descriptions = [example.out, example.changes ?? { ...example.out, bytes: example.room }];
    const arrays = descriptions.map(({ bytes }, i) => guarded(bytes, i + 1));
    const made: Datatype[] = [];
    const typeOf = (recipe): Datatype => (recipe ? made[made.push(build(recipe)) - 1] : UINT8);
    attempt(() => {
      const outType = typeOf(example.out.recipe);
      const inType = example.changes ? typeOf(example.changes.recipe) : outType;
      call(
        SHAPES[send](descriptions[0], arrays[0].data, outType),
        SHAPES[recv](descriptions[1], arrays[1].data, inType),
        example,
      );
      accepted++;
    });
    for (const type of made) type.free();
    for (const { assertIntact } of arrays) assertIntact();
  });
  assert.ok(accepted > runs / 20, `only ${accepted} of ${runs} calls were accepted`);
}

const PLAIN = { send: 'plain', recv: 'plain', peers: 1 } as const;
// A receive type that names a byte twice is erroneous, and so is too long a message.
const ERRONEOUS = { erroneous: true };

test('point-to-point calls stay inside their arrays', { ...ERRONEOUS, maxRanks: 2 }, (world) => {
  const { next, previous } = ring(world);
  const drain = new Uint8Array(1 << 16);
  bufferAttach(new Uint8Array(1 << 20));
  const starts = [
    (send) => world.isend(send, next),
    (send) => world.issend(send, next),
    (send) => world.ibsend(send, next),
    (send) => void world.bsend(send, next),
  ];
  const receives = [
    (recv) => world.recv(recv, previous),
    (recv) => world.irecv(recv, previous).wait(),
    (recv) => world.sendrecv(drain, PROC_NULL, recv, previous),
    (recv) => world.isendrecv(drain, PROC_NULL, recv, previous).wait(),
    (recv) => world.sendrecvReplace(recv, PROC_NULL, previous),
    (recv) => world.isendrecvReplace(recv, PROC_NULL, previous).wait(),
  ];
  fuzz(PLAIN, 600, (send, recv, { room }) => {
    // A type can repeat a byte so often that the message would not fit in memory.
    if (send.type.size * (send.count ?? 96) > drain.length) return;
    const request = starts[room % starts.length](send);
    try {
      receives[room % receives.length](recv);
    } catch (error) {
      if (error.code !== 'MPI_ERR_TRUNCATE') world.recv(drain, previous);
      throw error;
    } finally {
      request?.wait();
    }
  });
  bufferDetach();
});

test('pack and unpack stay inside their arrays', { ...ERRONEOUS, ranks: 1 }, (world) => {
  fuzz(PLAIN, 400, (send, recv, { out }) => world.pack(send, recv.data, out.displs[0]));
  fuzz(PLAIN, 400, (send, recv, { out }) => world.unpack(send.data, out.displs[0], recv));
});

// With a root, a refusal on one rank would leave the others waiting, so those run on one rank.
const MOVES = [
  ['gather', 'plain', 'plain', 0],
  ['gatherv', 'plain', 'v', 0],
  ['scatter', 'plain', 'plain', 0],
  ['scatterv', 'v', 'plain', 0],
  ['allgather', 'plain', 'plain'],
  ['allgatherv', 'plain', 'v'],
  ['alltoall', 'plain', 'plain'],
  ['alltoallv', 'v', 'v'],
  ['alltoallw', 'w', 'w'],
] as const;

/** Makes a plain side hold one share of the other side's blocks. */
function matched(side, other) {
  return other.counts && !side.counts && side.count !== undefined
    ? { ...side, count: other.counts[0] }
    : side;
}

for (const [name, send, recv, ...root] of MOVES) {
  test(
    `${name} stays inside its arrays`,
    { ...ERRONEOUS, maxRanks: root.length > 0 ? 1 : 3 },
    (world) => {
      fuzz({ send, recv, peers: world.size }, 200, (out, into, { form, inPlace }) => {
        const buffers = [matched(out, into), matched(into, out)];
        if (inPlace) buffers[name.startsWith('scatter') ? 1 : 0] = IN_PLACE;
        collective(world, name, form, ...buffers, ...root);
      });
    },
  );
  if (root.length > 0) continue;

  const neighborName = `neighbor${name[0].toUpperCase()}${name.slice(1)}`;
  test(`${neighborName} stays inside its arrays`, { ...ERRONEOUS, ranks: 3 }, (world) => {
    using circle = world.cartCreate([world.size], { periods: [true] });
    fuzz({ send, recv, peers: 2, alike: true }, 200, (out, into, { form, out: { each } }) => {
      // No rank can tell that its neighbors send another amount than it expects, and some would hang.
      const blocks = (side, count: number) =>
        side.counts ? side : { ...side, count: each * count };
      collective(
        circle,
        neighborName,
        form,
        blocks(out, name.startsWith('allgather') ? 1 : 2),
        blocks(into, 2),
      );
    });
  });
}

test('bcast stays inside its array', ERRONEOUS, (world) => {
  fuzz(PLAIN, 200, (_, buffer, { form }) => collective(world, 'bcast', form, buffer, 0));
});

for (const name of [
  'reduce',
  'allreduce',
  'scan',
  'exscan',
  'reduceScatter',
  'reduceScatterBlock',
  'reduceLocal',
]) {
  const maxRanks = name === 'reduce' || name === 'reduceLocal' ? 1 : 3;
  test(`${name} stays inside its arrays`, { ...ERRONEOUS, maxRanks }, (world) => {
    using ordered = Op.elementwise(Math.max);
    using unordered = Op.elementwise(Math.max, { commutative: true });
    fuzz(PLAIN, 200, (send, recv, { form, inPlace, out, room }) => {
      const op = send.type === UINT8 ? MAX : [ordered, unordered][room % 2];
      if (name === 'reduceLocal') return reduceLocal(send, recv, op);
      const rest = { reduce: [op, 0], reduceScatter: [range(world.size, () => out.each), op] }[
        name
      ] ?? [op];
      const count = name === 'reduceScatter' ? out.each * world.size : send.count;
      collective(
        world,
        name,
        form,
        inPlace ? IN_PLACE : { ...send, count },
        { ...recv, count },
        ...rest,
      );
    });
  });
}

test('an array that lies about its length is measured by its memory', (world) => {
  const { data, assertIntact } = guarded(8, 0);
  for (const key of ['length', 'byteLength']) Object.defineProperty(data, key, { value: 64 });
  const send = world.isend(new Uint8Array(8).fill(1), world.rank);
  for (const buffer of [
    { data, count: 64 },
    { data, type: BYTE, offset: 32, count: 8 },
  ]) {
    assert.throws(() => world.recv(buffer, world.rank), MpiError);
  }
  world.recv(new Uint8Array(8), world.rank);
  send.wait();
  assertIntact();
});

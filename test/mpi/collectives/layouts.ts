// The collectives that move data, between any two layouts. Each array lies inside a larger one,
// all of which is compared, so a write into a gap or past an end shows.
import assert from 'node:assert/strict';
import fc from 'fast-check';
import { DOUBLE, IN_PLACE } from 'node-mpi';
import { range } from '../../support/assertions.js';
import { collective, FORMS } from '../../support/forms.js';
import { forAll } from '../../support/properties.js';
import { test } from '../../support/ranks.js';

const GUARD = -7;

function resized(type, doubles: number) {
  using inner = type;
  return inner.resized(0, doubles * DOUBLE.extent);
}

/** For `blocks` blocks of `n` doubles: a type, the items in a block, and where each double lies. */
const LAYOUTS = {
  row: (n) => [DOUBLE.contiguous(n), 1, (block, i) => block * n + i],
  spaced: (n) => [DOUBLE.resized(0, 16), n, (block, i) => 2 * (block * n + i)],
  strided: (n) => [DOUBLE.vector(n, 1, 2), 1, (block, i) => block * (2 * n - 1) + 2 * i],
  shifted: (n) => [DOUBLE.indexed([n], [3]), 1, (block, i) => 3 + block * n + i],
  columns: (n, blocks) => [
    resized(DOUBLE.vector(n, 1, blocks), 1),
    1,
    (block, i) => i * blocks + block,
  ],
  pairsOfColumns: (n, blocks) => [
    resized(DOUBLE.vector(n / 2, 1, 2 * blocks), 1),
    2,
    (block, i) => (i % (n / 2)) * 2 * blocks + 2 * block + Math.floor(i / (n / 2)),
  ],
  reversed: (n) => [
    DOUBLE.indexed([n / 2, n / 2], [n / 2, 0]),
    1,
    (block, i) => block * n + ((i + n / 2) % n),
  ],
};

const item = (source: number, dest: number, i: number) => 1e7 * source + 1e5 * dest + i;

/** An array in `layout`. `fill` and `check` take what each double of a block is, or `GUARD`. */
function array(layout: string, n: number, blocks: number, varying: boolean) {
  const [type, count, place] =
    layout === 'doubles' ? [DOUBLE, n, (block, i) => block * n + i] : LAYOUTS[layout](n, blocks);
  const length = Math.max(place(blocks - 1, n - 1), place(blocks - 1, n / 2 - 1)) + 1;
  const picture = (value) => {
    const memory = new Float64Array(4 * length).fill(GUARD);
    for (let block = 0; block < blocks; block++) {
      for (let i = 0; i < n; i++) memory[length + place(block, i)] = value(block, i);
    }
    return memory;
  };
  const memory = picture(() => GUARD);
  const data = memory.subarray(length, 2 * length);
  return {
    buffer: varying
      ? { data, type, counts: range(blocks, () => count) }
      : { data, type, count: count * blocks },
    fill: (value) => memory.set(picture(value)),
    check(value) {
      const expected = picture(value);
      const wrong = memory.findIndex((found, i) => found !== expected[i]);
      assert.equal(wrong, -1, `double ${wrong - length} of ${length} is ${memory[wrong]}`);
    },
    [Symbol.dispose]: () => void (type === DOUBLE || type.free()),
  };
}

const layouts = fc.constantFrom('doubles', ...Object.keys(LAYOUTS));

/** Libraries change their algorithm with the length. */
const scenarios = (size: number) =>
  fc.record({
    from: layouts,
    to: layouts,
    n: fc.constantFrom(2, 60, 300, 2000, 10_000),
    root: fc.nat(size - 1),
    form: fc.constantFrom('blocking', ...FORMS),
    inPlace: fc.constantFrom(false, false, true),
  });

for (const name of ['gather', 'scatter', 'allgather', 'alltoall'].flatMap((each) => [
  each,
  `${each}v`,
])) {
  const isRooted = !name.startsWith('all');
  const deals = /scatter|toall/.test(name);
  const collects = !name.startsWith('scatter');

  test(
    `${name} puts each double in its place and touches nothing else`,
    { maxRanks: 4 },
    (world) => {
      const { rank, size } = world;
      forAll(scenarios(size), 16, ({ from, to, n, root, form, inPlace }) => {
        const isHub = !isRooted || rank === root;
        using send = array(from, n, deals ? size : 1, deals && name.endsWith('v'));
        using recv = array(to, n, collects ? size : 1, collects && name.endsWith('v'));
        const sent = (block, i) => item(rank, block, i);
        const arrived = (block, i) => item(collects ? block : root, deals ? rank : 0, i);
        const buffers = [send.buffer, recv.buffer];
        send.fill(sent);
        if (inPlace && isHub) {
          buffers[collects ? 0 : 1] = IN_PLACE;
          if (!collects) recv.fill(arrived);
          else recv.fill(deals ? sent : (block, i) => (block === rank ? arrived(block, i) : GUARD));
        }
        collective(world, name, form, ...buffers, ...(isRooted ? [root] : []));
        send.check(sent);
        recv.check(collects && !isHub ? () => GUARD : arrived);
      });
    },
  );
}

test('bcast puts each double in its place and touches nothing else', { maxRanks: 4 }, (world) => {
  forAll(scenarios(world.size), 16, ({ from, to, n, root, form }) => {
    using data = array(world.rank === root ? from : to, n, 2, false);
    const sent = (block, i) => item(root, block, i);
    if (world.rank === root) data.fill(sent);
    collective(world, 'bcast', form, data.buffer, root);
    data.check(sent);
  });
});

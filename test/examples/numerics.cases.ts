import assert from 'node:assert/strict';
import { range } from '../support/assertions.js';
import { test } from '../support/ranks.js';
import { after, assertClose, runExample, tableUnder, writeInput } from './run-example.js';

function times(a: number[][], b: number[][]): number[][] {
  return a.map((row) => b[0].map((_, j) => row.reduce((total, x, k) => total + x * b[k][j], 0)));
}

function assertProduct(lines: string[], shape: number[]): void {
  const [a, b, c] = ['A', 'B', 'C'].map((name) => tableUnder(lines, name));
  assert.deepEqual([a.length, b.length, b[0].length], shape);
  assert.deepEqual(c, times(a, b));
}

// Even and uneven shares, and fewer rows or columns than ranks.
const SHAPES = [
  [8, 5, 3],
  [13, 16, 11],
  [1, 1, 1],
  [2, 9, 14],
];

for (const [program, ranks] of [
  ['row-product', [2, 3, 7]],
  ['block-product', [1, 3, 4, 7]],
  ['ribbon-product --circulate columns', [1, 2, 3, 5]],
  ['ribbon-product --circulate rows', [1, 2, 3, 5]],
] as const) {
  test(`${program} equals the serial product`, { ranks: [...ranks] }, async (world) => {
    for (const [seed, [rows, inner, columns]] of SHAPES.entries()) {
      const sizes = `--rows ${rows} --inner ${inner} --columns ${columns}`;
      const lines = await runExample(world, `numerics/${program} ${sizes} --seed ${seed}`);
      assertProduct(lines, [rows, inner, columns]);
    }
  });
}

test('block-product deals 10 rows as 3 3 2 2', { ranks: 4 }, async (world) => {
  const lines = await runExample(world, 'numerics/block-product --rows 10');
  assert.equal(after(lines, 'rows on each rank:'), '3 3 2 2');
});

test('fox equals the serial product', { ranks: [1, 4, 9, 16] }, async (world) => {
  for (const order of [12, 7, 2]) {
    const lines = await runExample(world, `numerics/fox --order ${order} --seed ${order}`);
    assertProduct(lines, [order, order, order]);
  }
});

test('determinant adds up 24 signed products', { ranks: [2, 5, 7] }, async (world) => {
  // Vandermonde's matrix of 1, 2, 4, 7: the product of the differences is 1·3·6·2·5·3.
  writeInput(world, 'square.csv', '\ufeff1,1,1,1\r\n1,2,4,8\r\n\r\n1,4,16,64\r\n1,7,49,343\r\n');
  const lines = await runExample(world, 'numerics/determinant --input square.csv');
  assert.equal(after(lines, 'determinant from 24 products:'), '540');
  assert.equal(after(lines, 'serial, by minors:'), '540');
});

test('determinant equals the serial one at any order', { ranks: [2, 4] }, async (world) => {
  for (const [order, products] of [1, 2, 6, 24, 120, 720].entries()) {
    const lines = await runExample(world, `numerics/determinant --order ${order + 1}`);
    const parallel = after(lines, `determinant from ${products} products:`);
    assert.equal(parallel, after(lines, 'serial, by minors:'));
  }
});

test('each matrix of the stream times its inverse is I', { ranks: 3 }, async (world) => {
  const lines = await runExample(world, 'numerics/inverse-pipeline --count 10');
  for (const number of range(10, (i) => i + 1)) {
    const own = lines.slice(lines.indexOf(`matrix ${number}`));
    const product = times(tableUnder(own, `matrix ${number}`), tableUnder(own, 'has the inverse'));
    product.flat().forEach((value, i) => assertClose(value, i % 4 === 0 ? 1 : 0, 1e-7));
  }
});

test('a singular matrix is reported, and a tiny one is not', { ranks: 3 }, async (world) => {
  const matrices = [
    '1 2 3 4 5 6 7 8 9',
    '.1 .2 .3 .4 .5 .6 .7 .8 .9',
    '0 0 0 0 0 0 0 0 0',
    '1e-9 0 0 0 1e-9 0 0 0 1e-9',
  ];
  writeInput(world, 'stream.txt', matrices.join('\n'));
  const lines = await runExample(world, 'numerics/inverse-pipeline --input stream.txt');
  const verdicts = lines.flatMap((line) => /^(is singular|has the inverse)/.exec(line)?.[0] ?? []);
  assert.deepEqual(verdicts, ['is singular', 'is singular', 'is singular', 'has the inverse']);
});

test('min-max finds 1 and 3.242930020784433', { ranks: [3, 4, 7] }, async (world) => {
  assert.deepEqual(await runExample(world, 'numerics/min-max'), [
    `minimum, found by ${1 + Math.floor(world.size / 2)} ranks: 1`,
    `maximum, found by ${Math.ceil(world.size / 2)} ranks: 3.242930020784433`,
  ]);
});

test('min-max finds extremes that are not in a corner', { ranks: 5 }, async (world) => {
  const lines = await runExample(world, 'numerics/min-max --blocks 4 --step 1');
  assert.equal(Number(after(lines, 'minimum, found by 3 ranks:')), Math.sin(5) + 1);
  assert.equal(Number(after(lines, 'maximum, found by 3 ranks:')), Math.sin(2) + Math.exp(7));
});

test('integral gives 1.713815279771087 in 4 slices', { ranks: [1, 3, 4, 5] }, async (world) => {
  const lines = await runExample(world, 'numerics/integral --slices 4');
  const area = Number(after(lines, 'integral of exp x on [0, 1] in 4 slices:'));
  assertClose(area, 1.713815279771087, 2 * Number.EPSILON);
});

test('integral broadcasts its bounds', { ranks: 3 }, async (world) => {
  const lines = await runExample(world, 'numerics/integral --from -1 --to 2 --slices 1e4');
  const area = Number(after(lines, 'integral of exp x on [-1, 2] in 10000 slices:'));
  assertClose(area, Math.exp(2) - Math.exp(-1), 1e-7);
});

test('primes counts each block once, whoever draws it', { ranks: [1, 4] }, async (world) => {
  const lines = await runExample(world, 'numerics/primes --below 100000 --blocks 37');
  assert.equal(after(lines, 'primes below 100000:'), '9592');
  const shares = after(lines, 'blocks by rank:').split(' ').map(Number);
  assert.equal(
    shares.reduce((total, share) => total + share),
    37,
  );
});

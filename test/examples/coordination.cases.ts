import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { sum } from '../../examples/support/arrays.js';
import { range } from '../support/assertions.js';
import { scratchPath, test } from '../support/ranks.js';
import { assertOneAtATime, countMessages, only, underDelays, type Run } from './event-log.js';
import { after, numbersIn, runExample, tableUnder, writeInput } from './run-example.js';

test('the resource server never lends more than it has', { ranks: [2, 5] }, async (world) => {
  const clients = world.size - 1;
  for await (const { lines, events } of underDelays(world, 'resource-server --supply 6 --uses 5')) {
    const uses = 5 * clients;
    const messages = { request: uses, grant: uses, release: uses, done: clients };
    assert.deepEqual(countMessages(events), messages);

    ['revenue', 'goods', 'stock'].forEach((resource, i) => {
      const wanted: number[] = [];
      let out = 0;
      for (const { what, rank, to, amounts } of events) {
        if (what === 'sends request') wanted[rank] = amounts[i];
        if (what === 'sends grant') out += wanted[to];
        if (what === 'sends release') out -= amounts[i];
        assert(out >= 0 && out <= 6, `${out} of ${resource} is out`);
      }
      const lent = sum(only(events, 'sends request').map(({ amounts }) => amounts[i]));
      assert.equal(after(lines, `${resource}:`), `${lent} lent in all, 6 free`);
    });
  }
});

/** The messages of one call by `client`. The server is rank 0, and the procedure rank 1. */
const PROTOCOLS = {
  apart: (client: number) => ({
    opening: `${client}>0 request`,
    turn: [`0>${client} grant`, `${client}>1 data`, `1>${client} result`, `${client}>0 free`],
  }),
  'go-between': (client: number) => ({
    opening: `${client}>0 data`,
    turn: ['0>1 data', '1>0 result', `0>${client} result`],
  }),
};

/** Checks that calls are made of just their form's messages and don't overlap. Counts them. */
function countCalls({ events }: Run, form: keyof typeof PROTOCOLS): number {
  const protocol = PROTOCOLS[form];
  const sends = events.filter(({ what }) => what !== 'sends done');
  const messages = sends.map(({ rank, to, what }) => `${rank}>${to} ${what.split(' ')[1]}`);
  const openings = messages.filter((message, i) => message === protocol(sends[i].rank).opening);
  const served = only(events, 'sends result').flatMap(({ to }) => (to > 1 ? [to] : []));
  assert.deepEqual(
    messages.filter((message) => !openings.includes(message)),
    served.flatMap((client) => protocol(client).turn),
  );
  assert.deepEqual(openings.sort(), served.map((client) => protocol(client).opening).sort());
  return served.length;
}

for (const [form, messages] of [
  ['apart', 5],
  ['go-between', 4],
] as const) {
  test(`a rendezvous ${form} takes ${messages} messages`, { ranks: [3, 5] }, async (world) => {
    const clients = world.size - 2;
    for await (const run of underDelays(world, `rendezvous --form ${form} --uses 3`)) {
      assert.equal(countCalls(run, form), 3 * clients);
      const { done, ...inCalls } = countMessages(run.events);
      assert.equal(sum(Object.values(inCalls)), messages * 3 * clients);
      assert.equal(done, clients + 1);

      const sums = run.lines.filter((line) => line.startsWith('client')).map(numbersIn);
      assert.equal(sums.length, 3 * clients);
      for (const [, ...terms] of sums) assert.equal(terms.pop(), sum(terms));
    }
  });

  test(
    `the store ${form} signals full and empty, and loses nothing`,
    { ranks: 5 },
    async (world) => {
      const answers = new Set<unknown>();
      for await (const run of underDelays(world, `record-store --form ${form} --cells 3`)) {
        const calls = only(run.events, 'sends data').filter(({ to }) => to === 1);
        const results = only(run.events, 'sends result').filter(({ rank }) => rank === 1);
        assert.equal(countCalls(run, form), calls.length);

        const queue: string[] = [];
        calls.forEach(({ input }, i) => {
          let expected: unknown = 'written';
          if (input === 'read') expected = queue.length > 0 ? { record: queue.shift() } : 'empty';
          else if (queue.length + input.write.length > 3) expected = 'full';
          else queue.push(...input.write);
          assert.deepEqual(results[i].output, expected);
          answers.add(expected);
        });

        const read = after(run.lines, 'the consumer read').split(' ');
        const byProducer = read.toSorted((a, b) => parseInt(a) - parseInt(b));
        assert.deepEqual(byProducer, [...range(8, (i) => `3.${i}`), ...range(8, (i) => `4.${i}`)]);
      }
      assert(answers.has('full') && answers.has('empty'));
    },
  );
}

function assertTextReachesAllOnce({ lines, events }: Run, nodes: number): void {
  const texts = only(events, 'sends text');
  assert.deepEqual(
    texts.map(({ to }) => to).sort(),
    range(nodes - 1, (i) => i + 1),
  );
  const tree = after(lines, 'spanning tree:').match(/\S+/g) ?? [];
  assert.deepEqual(texts.map(({ rank, to }) => `${rank}>${to}`).sort(), [...tree].sort());
  for (const node of range(nodes)) assert.equal(after(lines, `rank ${node} has`), '"news"');

  const matrix = tableUnder(lines, 'adjacency matrix');
  for (const { rank, to } of events) assert.equal(matrix[rank][to], 1, 'only neighbours talk');
  assert.equal(only(events, 'sends probe', 'sends echo').length, sum(matrix.flat()));
}

test('probes and echoes bring back the graph', { ranks: 6 }, async (world) => {
  writeInput(world, 'edges.txt', '0 1\n0 2\n1 2\n1 3\n2 4\n3 4\n4 5\n');
  for await (const run of underDelays(world, 'probe-echo --input edges.txt --text news')) {
    const matrix = tableUnder(run.lines, 'adjacency matrix').map((row) => row.join(''));
    assert.deepEqual(matrix, ['011000', '101100', '110010', '010010', '001101', '000010']);
    assert.equal(after(run.lines, 'spanning tree:'), '0>1 0>2 1>3 2>4 4>5');
    assertTextReachesAllOnce(run, 6);
  }
});

test('each node of a random graph gets the text once', { ranks: [1, 2, 7] }, async (world) => {
  for await (const run of underDelays(world, 'probe-echo --text news')) {
    assertTextReachesAllOnce(run, world.size);
  }
});

function assertTotal({ lines, events }: Run): void {
  const total = sum(only(events, 'enters').map(({ subtotal }) => subtotal));
  assert.deepEqual(numbersIn(after(lines, 'the shared file holds')), [total, total]);
}

test('the semaphore admits one at a time, in stamp order', { ranks: [1, 2, 4] }, async (world) => {
  for await (const run of underDelays(world, 'semaphore --count 12')) {
    assertOneAtATime(run.events, 3 * world.size);
    assertTotal(run);
    const requests = only(run.events, 'sends P').filter(({ rank, to }) => rank === to);
    const simultaneous = requests.filter(({ stamp }) => stamp === 1);
    assert.equal(simultaneous.length, world.size);
    assert.deepEqual(
      only(run.events, 'enters').map(({ rank }) => rank),
      requests.sort((a, b) => a.stamp - b.stamp || a.rank - b.rank).map(({ rank }) => rank),
    );
  }
});

test('the token admits one at a time, within a round', { ranks: [4, 6] }, async (world) => {
  for await (const run of underDelays(world, 'token-ring --count 20')) {
    assertOneAtATime(run.events, 4 * (world.size / 2));
    assertTotal(run);
    run.events.forEach(({ what, user }, i) => {
      if (what !== 'awaits the token') return;
      const granted = only(run.events.slice(i), 'sends grant').map(({ to }) => to);
      assert(granted.includes(user), `user ${user} starves`);
      const ahead = granted.slice(0, granted.indexOf(user));
      assert.equal(new Set(ahead).size, ahead.length, `user ${user} is overtaken twice`);
    });
  }
});

for (const [program, ranks] of [
  ['semaphore', 2],
  ['token-ring', 4],
] as const) {
  test(`${program} sums the users' own files, five at a time`, { ranks }, async (world) => {
    writeInput(world, '0.txt', Buffer.from('\ufeff1, 2, 3\r\n4, 5, 6\r\n', 'utf16le'));
    writeInput(world, '1.txt', '-100\n');
    const lines = await runExample(world, `coordination/${program} --directory . --log`);
    const subtotals = lines.flatMap((line) => /subtotal=(.*)/.exec(line)?.[1] ?? []);
    assert.deepEqual(subtotals.sort(), ['-100', '15', '6']);
    assert.equal(readFileSync(scratchPath('total.txt'), 'utf8'), '-79\n');
  });
}

import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { mpis, runMixed } from '../../support/index.js';

const source = new URL('traced.program.ts', import.meta.url);

/** Runs one rank for each list of arguments. */
async function trace(mpi, ranks: string[][], env = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'node-mpi-trace-'));
  try {
    const file = join(folder, 'trace.json');
    const programs = ranks.map((args) => ({ source, ranks: 1, args }));
    const { code, stderr } = await runMixed(mpi, programs, {
      env: { NODE_MPI_TRACE: file, ...env },
    });
    expect(code, stderr).toBe(0);
    const { traceEvents: events, otherData } = JSON.parse(readFileSync(file, 'utf8'));
    const calls = events.filter(({ ph, cat }) => ph === 'X' && cat === 'mpi');
    const callAround = ({ tid, ts }) =>
      calls.find((call) => call.tid === tid && call.ts <= ts && ts <= call.ts + call.dur);
    const arrows = () =>
      events
        .filter(({ ph }) => ph === 's')
        .map((start) => {
          const ends = events.filter(({ ph, id }) => ph === 'f' && id === start.id);
          expect(ends).toHaveLength(1);
          return {
            from: callAround(start),
            to: callAround(ends[0]),
            microseconds: ends[0].ts - start.ts,
          };
        });
    return { events, calls, arrows, otherData, stderr };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

describe.each(mpis)('$name', (mpi) => {
  let job;
  beforeAll(async () => {
    job = await trace(mpi, [['messages'], ['messages']]);
  });

  test('each rank has a row', () => {
    const rows = job.events.filter(({ name }) => name === 'thread_name');
    expect(rows.map(({ tid, args }) => [tid, args.name])).toEqual([
      [1, 'rank 0'],
      [2, 'rank 1'],
    ]);
  });

  test('every message has one arrow, forward in time, from its send to the call that got it', () => {
    const arrows = job.arrows();
    const routes = arrows.map(
      ({ from, to }) => `${from.tid - 1} ${from.name} > ${to.tid - 1} ${to.name}`,
    );
    expect(routes).toEqual([
      '0 send > 1 recv',
      '0 send > 1 test',
      '0 ssend > 1 wait',
      '0 objects.send > 1 objects (awaited)',
      '0 sendrecv > 1 sendrecv',
      '0 startall > 1 waitall',
      '0 startall > 1 waitall',
      '1 sendrecv > 0 sendrecv',
      '1 startall > 0 waitall',
      '1 startall > 0 waitall',
    ]);
    for (const { microseconds } of arrows) expect(microseconds).toBeGreaterThan(0);
  });

  test('a call that is made of others is one slice, with its own name', async () => {
    const { calls, arrows, stderr } = await trace(mpi, [['nested'], ['nested']]);
    const names = calls.filter(({ tid }) => tid === 1).map(({ name }) => name);
    expect(names.slice(0, names.indexOf('runPool'))).toEqual([
      'allgatherv',
      'objects.bcast',
      'print',
      'Win.allocate',
      'free',
      'DistArray.create',
      'DistArray.exchange',
      'DistArray.iexchange',
      'HaloExchange.wait',
      'DistArray.sum',
    ]);
    const ofPool = names.slice(names.indexOf('runPool'));
    expect(ofPool.filter((name) => !/^(runPool|test|objects \(awaited\))$/.test(name))).toEqual([]);
    expect(arrows()[0].to.name).toBe('DistArray.exchange');
    expect(stderr).toMatch(/^ {2}DistArray.exchange +2 /m);
  });

  test("the program's names stay text", () => {
    const { args } = job.calls.find(({ name }) => name === 'recv');
    expect(args).toEqual({ comm: '"</script>\n\\', peer: 0, tag: 1, bytes: 8 });
    expect(job.events.filter(({ cat }) => cat === 'measure').map(({ name }) => name)).toEqual([
      'a "phase"',
      'a "phase"',
    ]);
  });

  test('one table gives the calls, times, imbalance and bytes', () => {
    expect(job.stderr.match(/node-mpi trace: wrote/g)).toHaveLength(1);
    expect(job.stderr).toMatch(/^ {2}outside MPI +[\d.]+ .?s +[\d.]+ .?s +[01] +[12]\.\d\d$/m);
    expect(job.stderr).toMatch(/^ {2}allreduce +2 .* 1\.6 kB +1\.6 kB$/m);
  });
});

test('clocks that differ by an hour are aligned, also in checked mode', async () => {
  const { arrows } = await trace(mpis[0], [['messages'], ['messages', 'skewed']], {
    NODE_MPI_CHECK: '1',
  });
  expect(arrows()).toHaveLength(10);
  for (const { microseconds } of arrows()) expect(Math.abs(microseconds)).toBeLessThan(60e6);
});

test('events past the limit are dropped and counted', async () => {
  const { calls, otherData, stderr } = await trace(mpis[0], [['flood']], {
    NODE_MPI_CHECK: undefined,
  });
  expect(calls).toHaveLength(2 ** 18);
  expect(otherData.droppedEvents).toEqual([300_000 - 2 ** 18]);
  expect(stderr).toContain(`${300_000 - 2 ** 18} events were dropped`);
  expect(stderr).toMatch(/barrier +300000 /);
});

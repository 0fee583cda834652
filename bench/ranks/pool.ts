/** The time for each empty task, and the memory that a long `map` holds on rank 0. */
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { init } from 'node-mpi';
import { runPool } from 'node-mpi/pool';

const TASKS = 20_000;
const MANY = 1_000_000;

setFlagsFromString('--expose-gc');
const collectGarbage = runInNewContext('gc') as () => void;

function liveBytes(): number {
  collectGarbage();
  const { heapUsed, external } = process.memoryUsage();
  return heapUsed + external;
}

function* upTo(count: number): Generator<number> {
  for (let i = 0; i < count; i++) yield i;
}

/** Of the second of two runs, so that both languages are warm. */
async function secondsEach(run: () => Promise<number[]>): Promise<number> {
  await run();
  const start = performance.now();
  const results = await run();
  const seconds = (performance.now() - start) / 1000;
  if (results.length !== TASKS || results.some((x, i) => x !== i))
    throw new Error('Wrong results.');
  return seconds / TASKS;
}

await runPool(init(), { empty: (x: number) => x }, async (pool) => {
  const single = await secondsEach(() =>
    Promise.all(Array.from(upTo(TASKS), (i) => pool.run('empty', i))),
  );
  const mapped = await secondsEach(() => pool.map('empty', upTo(TASKS)));

  const before = liveBytes();
  let bytes = 0;
  let nextSample = 0;
  await pool.map('empty', upTo(MANY), {
    onProgress(done) {
      if (done < nextSample && done < MANY) return;
      nextSample += MANY / 20;
      bytes = Math.max(bytes, liveBytes() - before);
    },
  });
  console.log(JSON.stringify({ single, mapped, bytes }));
});

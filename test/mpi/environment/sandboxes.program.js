// Loads node-mpi once for each of three "test files" as jest does: into a new context, whose
// `process` is a copy. Each leaves a receive, an op and a window behind, as a failed test would.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import { compileFunction, createContext } from 'node:vm';

const require = createRequire(import.meta.url);
const path = require.resolve('node-mpi');

function loadIntoSandbox() {
  const copy = Object.create(Object.getPrototypeOf(process), {
    ...Object.getOwnPropertyDescriptors(process),
    _events: { value: {}, writable: true },
  });
  const timers = { setTimeout, clearTimeout, setImmediate, clearImmediate, queueMicrotask };
  const web = { Buffer, TextDecoder, TextEncoder, structuredClone, AbortSignal };
  const parsingContext = createContext({ process: copy, ...timers, ...web });
  const module = { exports: {} };
  const scope = {
    module,
    require: createRequire(path),
    __dirname: dirname(path),
    __filename: path,
  };
  const load = compileFunction(readFileSync(path, 'utf8'), Object.keys(scope), { parsingContext });
  load(...Object.values(scope));
  return module.exports;
}

let earlier;
for (const file of [1, 2, 3]) {
  const mpi = loadIntoSandbox();
  const world = mpi.init();
  if (earlier) assert.throws(() => earlier.barrier(), /has been finalized/);
  assert.equal(world.allreduce(file, mpi.SUM), file * world.size);

  const inbox = new Int32Array(1);
  setTimeout(() => world.send(Int32Array.of(file), world.rank), 10);
  await world.irecv(inbox, world.rank);
  assert.equal(inbox[0], file);

  const product = Float64Array.of(3);
  const times = mpi.Op.create((input, inout) => void (inout[0] *= input[0]));
  mpi.reduceLocal(Float64Array.of(file), product, times);
  assert.equal(product[0], 3 * file);

  world.irecv(inbox, world.rank);
  mpi.Win.allocate(world, mpi.INT32, 2);
  earlier = world;
}
process.on('exit', () => console.log(String(earlier.allgather(Int32Array.of(7)))));

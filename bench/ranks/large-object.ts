/** On two ranks: one hop of an object with a 256 MB array, and the memory that its copies take. */
import { init } from 'node-mpi';

const BYTES = 256e6;
const peak = () => 1024 * process.resourceUsage().maxRSS;

const world = init();
const before = peak();
let field = new Float64Array(world.rank === 1 ? BYTES / 8 : 0).fill(1);
world.barrier();
const start = performance.now();
if (world.rank === 1) world.objects.send({ step: 1, field }, 0);
else ({ field } = world.objects.recv<{ field: typeof field }>(1).value);
const seconds = (performance.now() - start) / 1000;
if (field.byteLength !== BYTES || field.at(-1) !== 1) throw new Error('The array did not arrive.');

const [receiver, sender] = world.objects.allgather(peak() - before - BYTES);
if (world.rank === 0) console.log(JSON.stringify({ seconds, sender, receiver }));

// Failures that no catch round a case would see, for two ranks. The tests name these lines.
import { abort } from 'node-mpi';
import { test } from 'node-mpi/testing';

const onRank1 = (action) => (world) => (world.rank === 1 ? action(world) : undefined);
const message = new Int32Array(1);

test('is killed', (world) => {
  if (world.rank === 1) process.kill(process.pid, 'SIGKILL');
  world.barrier();
});
const exit = () => process.exit(0);
test('exits', onRank1(exit));
const giveUp = () => abort(3);
test('aborts', onRank1(giveUp));
const never = () => new Promise(() => undefined);
test('never settles', onRank1(never));
const reject = () => void Promise.reject(new Error('unheard'));
test('leaves a rejection', onRank1(reject));
const send = (world) => world.send(message, 0, 4);
test('leaves a message', onRank1(send));
const barrier = (world) => world.barrier();
test('has a barrier too many', onRank1(barrier), { timeout: 300 });
test('leaves a timer that throws', () => void setTimeout(() => message.a.b, 200));

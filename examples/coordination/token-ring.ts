/**
 * Mutual exclusion by a token. The first half of the ranks are users, and each has a helper in the
 * second half. One token circles the helpers, and a helper whose user is waiting keeps it until
 * the user has had one turn. So no user waits for more than one round.
 *
 *     mpirun -np 6 node dist/examples/coordination/token-ring.js --log
 */
import { init } from 'node-mpi';
import { evenFrom, readCommandLine } from '../support/index.js';
import { Mailbox } from './mailbox.js';
import { SharedTotal, totalOptions, type Lock } from './shared-total.js';

type Message =
  | { kind: 'request' | 'grant' | 'release' | 'done' | 'stop' }
  | { kind: 'token'; finished: number[] };

const world = init();
const options = readCommandLine(world, {
  summary: 'Half of the ranks add to one file; the other half pass a token round for them.',
  // A lone helper would always have the token in its own mail, and a wildcard receive need not be
  // fair: it might never hear its user.
  ranks: evenFrom(4),
  options: totalOptions,
});
const users = world.size / 2;
const total = new SharedTotal(world, users, options);
const mailbox = new Mailbox<Message>(world, options);

async function use(helper: number): Promise<void> {
  const lock: Lock = {
    async acquire() {
      mailbox.send(helper, { kind: 'request' });
      await mailbox.expect('grant');
    },
    release: () => mailbox.send(helper, { kind: 'release' }),
  };
  await total.addAll(lock, mailbox);
  mailbox.send(helper, { kind: 'done' });
}

async function help(user: number): Promise<void> {
  const next = users + ((user + 1) % users);
  let state: 'idle' | 'waiting' | 'done' | 'stopping' = 'idle';
  // The token lists the users that have finished. With all on it, a stop goes round in its place.
  let finished: number[] = [];
  if (user === 0) mailbox.send(next, { kind: 'token', finished });

  for (;;) {
    const message = await mailbox.receive();
    if (message.kind === 'stop') {
      if (state !== 'stopping') mailbox.send(next, { kind: 'stop' });
      return;
    } else if (message.kind === 'request') {
      mailbox.note('awaits the token', { user });
      state = 'waiting';
    } else if (message.kind === 'done') {
      state = 'done';
    } else if (message.kind === 'release') {
      state = 'idle';
      mailbox.send(next, { kind: 'token', finished });
    } else if (message.kind === 'token') {
      finished = message.finished;
      if (state === 'done' && !finished.includes(user)) finished.push(user);
      if (finished.length === users) state = 'stopping';

      if (state === 'waiting') mailbox.send(user, { kind: 'grant' });
      else if (state === 'stopping') mailbox.send(next, { kind: 'stop' });
      else mailbox.send(next, { kind: 'token', finished });
    }
  }
}

await (world.rank < users ? use(world.rank + users) : help(world.rank - users));
await mailbox.close();
total.report();

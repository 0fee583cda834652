/**
 * A server that guards resources. Clients borrow amounts of revenue, goods and stock, in three
 * messages: request, grant, release. The server never waits for one client: a request that it
 * can't grant yet goes into a queue, and it takes the next message.
 *
 *     mpirun -np 4 node dist/examples/coordination/resource-server.js --log
 */
import { init } from 'node-mpi';
import { atLeast, integer, readCommandLine } from '../support/index.js';
import { Mailbox, mailboxOptions } from './mailbox.js';

type Message = { kind: 'request' | 'release'; amounts: number[] } | { kind: 'grant' | 'done' };

const SERVER = 0;
const RESOURCES = ['revenue', 'goods', 'stock'];

const world = init();
const options = readCommandLine(world, {
  summary: 'Rank 0 lends three resources to the other ranks.',
  ranks: atLeast(2),
  options: {
    supply: integer('how much there is of each resource', 10),
    uses: integer('requests of each client', 4),
    ...mailboxOptions,
  },
});
const mailbox = new Mailbox<Message>(world, options);

async function serve(): Promise<string> {
  const free = RESOURCES.map(() => options.supply);
  const lent = RESOURCES.map(() => 0);
  const queue: { source: number; amounts: number[] }[] = [];
  for (let clients = world.size - 1; clients > 0;) {
    const message = await mailbox.receive();
    if (message.kind === 'request') queue.push(message);
    else if (message.kind === 'release') message.amounts.forEach((n, i) => (free[i] += n));
    else clients--;

    // Strictly first come, first served, or small requests could starve a large one.
    while (queue[0]?.amounts.every((n, i) => n <= free[i])) {
      const [{ source, amounts }] = queue.splice(0, 1);
      amounts.forEach((n, i) => {
        free[i] -= n;
        lent[i] += n;
      });
      mailbox.send(source, { kind: 'grant' });
    }
  }
  return RESOURCES.map((name, i) => `${name}: ${lent[i]} lent in all, ${free[i]} free`).join('\n');
}

async function borrow(): Promise<void> {
  for (let use = 0; use < options.uses; use++) {
    const amounts = RESOURCES.map(() => mailbox.random.integer(0, options.supply));
    mailbox.send(SERVER, { kind: 'request', amounts });
    await mailbox.expect('grant');
    await mailbox.pause();
    mailbox.send(SERVER, { kind: 'release', amounts });
  }
  mailbox.send(SERVER, { kind: 'done' });
}

const report = world.rank === SERVER ? await serve() : await borrow();
await mailbox.close();
if (report) console.log(report);

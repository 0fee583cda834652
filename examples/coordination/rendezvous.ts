/**
 * Rendezvous: clients share a procedure that sums numbers. Rank 0 is the server and rank 1 has the
 * procedure. The two protocols are in shared-procedure.ts; the log shows what each costs.
 *
 *     mpirun -np 4 node dist/examples/coordination/rendezvous.js --form go-between --log
 */
import { init } from 'node-mpi';
import { atLeast, integer, readCommandLine, sum } from '../support/index.js';
import { FIRST_CLIENT, procedureOptions, SharedProcedure } from './shared-procedure.js';

const world = init();
const options = readCommandLine(world, {
  summary: 'Clients take turns at a summing procedure on another rank.',
  ranks: atLeast(FIRST_CLIENT + 1),
  options: {
    uses: integer('calls of each client', 3),
    terms: integer('numbers in a sum', 4, { max: 1000 }),
    ...procedureOptions,
  },
});
const summing = new SharedProcedure<number[], number>(world, options);

await summing.run(sum, async () => {
  for (let use = 0; use < options.uses; use++) {
    const terms = [...summing.mailbox.random.integers(options.terms, 1, 99)];
    console.log(`client ${world.rank}: ${terms.join(' + ')} = ${await summing.call(terms)}`);
  }
});

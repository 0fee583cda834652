/**
 * The first program: every rank says who it is, and rank 0 sends rank 1 a text. The receiver names
 * neither source nor tag, and learns both from the status.
 *
 *     mpirun -np 4 node dist/examples/basics/hello.js
 */
import { ANY_SOURCE, ANY_TAG, init, processorName } from 'node-mpi';
import { readCommandLine, refuse, text } from '../support/index.js';

const GREETING = 7;
const ROOM = 256;

const world = init();
const options = readCommandLine(world, {
  summary: 'Every rank says hello, and rank 0 sends rank 1 a text.',
  options: { text: text(`what to send, at most ${ROOM} bytes`, 'Hello, rank 1!') },
});
if (Buffer.byteLength(options.text) > ROOM) refuse(world, `--text is longer than ${ROOM} bytes.`);

console.log(`rank ${world.rank} of ${world.size} on ${processorName()}`);

if (world.rank === 0 && world.size > 1) {
  world.send(Buffer.from(options.text), 1, GREETING);
} else if (world.rank === 1) {
  const inbox = Buffer.alloc(ROOM);
  const { source, tag, count, bytes } = world.recv(inbox, ANY_SOURCE, ANY_TAG);
  const received = inbox.toString('utf8', 0, bytes);
  console.log(`rank 1 got "${received}": source ${source}, tag ${tag}, count ${count}`);
}

// Prints what a rank was started with, then ends in the way that its first argument names.
import { spawn } from 'node:child_process';
import { appendFileSync } from 'node:fs';

const [ending, ...args] = process.argv.slice(2);
const rank = Number(process.env.PMI_RANK ?? process.env.OMPI_COMM_WORLD_RANK);
console.log(JSON.stringify({ rank, args, greeting: process.env.GREETING, cwd: process.cwd() }));

if (ending === 'path') console.error(process.env.PATH);
if (ending === 'fail') {
  console.error('something broke');
  process.exitCode = 7;
} else if (ending === 'idle') {
  setInterval(() => undefined, 1000);
} else if (ending === 'hang') {
  process.on('SIGTERM', () => undefined);
  const child = spawn('sleep', ['600'], { detached: true, stdio: 'ignore' });
  appendFileSync(args[0], `${process.pid}\n${child.pid}\n`);
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
}

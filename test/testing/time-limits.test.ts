import { expect, test } from 'vitest';
import { attempt } from '../support/commands.js';
import { mpis, runProgram } from '../support/index.js';

test('a job at its time limit fails the test that ran it', async () => {
  const program = new URL('report.program.js', import.meta.url);
  const job = runProgram(mpis[0], program, { ranks: 1, args: ['idle'], timeout: 300 });
  await expect(job).rejects.toThrow(/reached its time limit/);
});

test('so does a command that answers the limit with exit code 0', async () => {
  const polite = "process.on('SIGTERM', () => process.exit(0)); setInterval(() => {}, 1000);";
  const outcome = attempt([process.execPath, '-e', polite], { timeout: 300 });
  await expect(outcome).rejects.toThrow(/reached its time limit/);
});

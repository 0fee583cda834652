import { expect, test } from 'vitest';
import { bundleCases } from '../support/compile.js';
import { mpis } from '../support/index.js';
import { listCases, runCases } from '../support/run-cases.js';

test.each(mpis.slice(0, 1))(
  'the harness blames each failure, crash and hang on its own case',
  { timeout: 240_000 },
  async (mpi) => {
    const program = bundleCases(new URL('endings.ranks.ts', import.meta.url));
    // Checked mode would end the hang before the harness does.
    const env = { NODE_MPI_CHECK: undefined };
    const outcomes = await runCases({ mpi, program, ranks: 2, env }, listCases(program));
    const failed = (detail: RegExp) => ({
      state: 'failed',
      detail: expect.stringMatching(detail) as string,
    });
    expect(Object.fromEntries(outcomes)).toEqual({
      passes: { state: 'passed', detail: '' },
      'fails on one rank': failed(/^rank 1: AssertionError[^]*endings\.ranks\.ts/),
      skips: { state: 'skipped', detail: 'not today' },
      crashes: failed(/^The job ended with code/),
      hangs: failed(/^The job hung in this case/),
      'passes afterwards': { state: 'passed', detail: '' },
    });
  },
);

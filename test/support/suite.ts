/** What `node-mpi/vitest` does, on each MPI and with the rank program bundled, which starts sooner. */
import { describe } from 'vitest';
import { nodeForTests, type CaseJob } from '../../lib/testing/cases/launch.js';
import { listCases } from '../../lib/testing/cases/list.js';
import { runsAt } from '../../lib/testing/cases/protocol.js';
import { declareCases } from '../../lib/testing/cases/vitest-cases.js';
import { bundle, type Source } from './compile.js';
import { LOCAL_ENVIRONMENT, preloaded } from './jobs.js';
import { mpis } from './mpis.js';

export interface SuiteOptions extends Pick<CaseJob, 'env' | 'launcherArgs'> {
  /** One launch for each of these rank counts, on each MPI. */
  readonly ranks: readonly number[];
  /** The rank program. By default `x.ranks.ts` for the test file `x.test.ts`. */
  readonly program?: Source;
  readonly execArgv?: readonly string[];
  /** The command that runs JavaScript in the ranks, if not this Node. */
  readonly runtime?: readonly string[];
}

const onlyRanks = process.env['TEST_RANKS']?.split(',').map(Number);

/** Declares every case of the rank program beside `testFile` (pass `import.meta.url`). */
export function describeRanks(testFile: string, options: SuiteOptions): void {
  const file = bundle(options.program ?? testFile.replace(/\.(test|slow)\.ts$/, '.ranks.ts'));
  const { runtime, execArgv = [] } = options;
  const node = nodeForTests(execArgv);
  const cases = listCases({ file, node });
  const idle = cases.find((declared) => !options.ranks.some((size) => runsAt(declared, size)));
  if (idle) throw new Error(`'${idle.name}' runs at none of this suite's rank counts.`);

  const job: Omit<CaseJob, 'mpi' | 'ranks'> = {
    file,
    node: preloaded(runtime ? [...runtime, ...execArgv] : node),
    env: { ...LOCAL_ENVIRONMENT, ...process.env, ...options.env },
    launcherArgs: options.launcherArgs,
    timeout: Number(process.env['TEST_TIMEOUT'] ?? 90_000),
    onOutput: process.env['TEST_OUTPUT'] ? (_, chunk) => process.stderr.write(chunk) : undefined,
  };
  for (const mpi of mpis) {
    for (const ranks of options.ranks) {
      const fitting = cases.filter((declared) => runsAt(declared, ranks));
      if (fitting.length === 0) continue;
      describe.skipIf(onlyRanks && !onlyRanks.includes(ranks))(`${mpi.name}, -n ${ranks}`, () => {
        declareCases({ ...job, mpi, ranks }, fitting);
      });
    }
  }
}

/** What checked mode and tracing cost the solver. Its plain run stands in the place of C. */
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { root } from '../../scripts/addons.js';
import type { Row } from '../results.js';
import { checkSolution, SOLVER_ARGUMENTS, type Solution } from './solver.js';
import type { Suite } from './suite.js';

const TRACE = join(root, 'build/solver-trace.json');

interface ToolRow extends Row {
  variable: string;
}

export const toolsSuite: Suite<ToolRow> = {
  rows: () =>
    [
      { name: 'solver, checked', target: 2, variable: 'NODE_MPI_CHECK=1' },
      { name: 'solver, traced', target: 1.1, variable: `NODE_MPI_TRACE=${TRACE}` },
    ].map((row) => ({ section: 'tools', display: 'time', ...row })),

  async measure(rows, site) {
    const solver = site.node('examples/solver.js', ...SOLVER_ARGUMENTS);
    const [plain] = await site.launch<Solution>(solver);
    const figures = [];
    for (const { name, variable } of rows) {
      const [found] = await site.launch<Solution>(['env', variable, ...solver]);
      checkSolution(`The ${name}`, found, plain);
      figures.push({ c: plain.seconds, node: found.seconds });
    }
    rmSync(TRACE, { force: true });
    return figures;
  },

  repeats: (launches) => Math.min(launches, 5),
};

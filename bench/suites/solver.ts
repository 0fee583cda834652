/** The example solver, against the same algorithm in C and in NumPy. */
import type { Row } from '../results.js';
import type { Suite } from './suite.js';

const N = '400';
const TOLERANCE = '1e-8';
export const SOLVER_ARGUMENTS = ['--n', N, '--tol', TOLERANCE, '--json'];

export interface Solution {
  iterations: number;
  maxError: number;
  seconds: number;
}

interface SolverRow extends Row {
  kernel: string;
}

/** Throws unless two solvers agree, up to the rounding of sums taken in another order. */
export function checkSolution(who: string, found: Solution, expected: Solution): void {
  const isNear = (key: keyof Solution, share: number) =>
    Math.abs(found[key] - expected[key]) <= share * expected[key];
  if (!isNear('iterations', 0.01) || !isNear('maxError', 0.001)) {
    throw new Error(`${who} found ${JSON.stringify(found)}, but C ${JSON.stringify(expected)}.`);
  }
}

export const solverSuite: Suite<SolverRow> = {
  rows: () =>
    Object.entries({ plain: 2.5, wasm: 1.2 }).map(([kernel, target]) => ({
      section: 'programs',
      name: `solver, ${kernel} kernel`,
      display: 'time',
      target,
      kernel,
    })),

  async measure(rows, site) {
    const [c] = await site.launch<Solution>([site.c('solver'), N, TOLERANCE]);
    const secondsOf = async (who: string, command: string[]) => {
      const [solution] = await site.launch<Solution>(command);
      checkSolution(who, solution, c);
      return solution.seconds;
    };
    const node: number[] = [];
    for (const { name, kernel } of rows) {
      const args = [...SOLVER_ARGUMENTS, '--kernel', kernel];
      node.push(await secondsOf(`The ${name}`, site.node('examples/solver.js', ...args)));
    }
    const pythonCommand = site.python('solver.py', N, TOLERANCE);
    const python = pythonCommand ? await secondsOf('The NumPy solver', pythonCommand) : NaN;
    return node.map((seconds) => ({
      c: c.seconds,
      node: seconds,
      python,
      nodeVsC: seconds / c.seconds,
      pythonVsC: python / c.seconds,
    }));
  },
};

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
  reference: 'solver' | 'solver-native';
  args: string[];
}

/** Throws unless two solvers agree, up to the rounding of sums taken in another order. */
export function checkSolution(who: string, found: Solution, expected: Solution): void {
  const isNear = (key: keyof Solution, share: number) =>
    Math.abs(found[key] - expected[key]) <= share * expected[key];
  if (!isNear('iterations', 0.01) || !isNear('maxError', 0.001)) {
    throw new Error(`${who} found ${JSON.stringify(found)}, but C ${JSON.stringify(expected)}.`);
  }
}

const ROWS: Omit<SolverRow, 'section' | 'display'>[] = [
  { name: 'solver', reference: 'solver', args: [], target: 1.15 },
  { name: 'solver, against C at -O3 -march=native', reference: 'solver-native', args: [] },
  { name: 'solver, plain kernel', reference: 'solver', args: ['--kernel', 'plain'], target: 2.5 },
];

export const solverSuite: Suite<SolverRow> = {
  rows: () => ROWS.map((row) => ({ ...row, section: 'programs', display: 'time' })),

  async measure(rows, site) {
    const solutions = new Map<string, Solution>();
    /** Runs each command once. The first is C's, whose answer the others must find. */
    const secondsOf = async (command: string[] | null) => {
      if (command === null) return undefined;
      const key = command.join(' ');
      const solution = solutions.get(key) ?? (await site.launch<Solution>(command))[0];
      const [expected] = solutions.set(key, solution).values();
      checkSolution(key, solution, expected);
      return solution.seconds;
    };
    const figures = [];
    for (const { reference, args } of rows) {
      figures.push({
        c: await secondsOf([site.c(reference), N, TOLERANCE]),
        node: await secondsOf(site.node('examples/solver.js', ...SOLVER_ARGUMENTS, ...args)),
        python: await secondsOf(site.python('solver.py', N, TOLERANCE)),
      });
    }
    return figures;
  },

  repeats: (launches) => Math.min(launches, 5),
};

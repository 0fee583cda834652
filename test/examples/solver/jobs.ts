import { expect } from 'vitest';
import { runProgram } from '../../support/index.js';

export const SOLVER = 'dist/examples/solver.js';

export function run(mpi, ranks, ...args) {
  return runProgram(mpi, SOLVER, { ranks, args, timeout: 120_000 });
}

export async function solve(mpi, ranks, n, ...args) {
  const { code, stdout, stderr } = await run(mpi, ranks, '--n', String(n), '--json', ...args);
  expect(code, stderr).toBe(0);
  return JSON.parse(stdout.trim().split('\n').at(-1));
}

/** Reads node-mpi's environment variables. One that is empty counts as not set. */
import { fail } from '../errors/errors.js';

export function readVariable(name: string): string | null {
  const value = process.env[name];
  return value === undefined || value === '' ? null : value;
}

export function failVariable(name: string, problem: string): never {
  return fail('MPI_ERR_ARG', `${name} is '${readVariable(name) ?? ''}', ${problem}`);
}

/** A variable that is 1 or 0. */
export function readSwitch(name: string): boolean | null {
  const value = readVariable(name);
  if (value === null) return null;
  if (value !== '0' && value !== '1') failVariable(name, 'but must be 1 or 0.');
  return value === '1';
}

/** Which of MPI's functions work through this binding on this library. */
import { readFileSync } from 'node:fs';
import { enter, fail, failType } from '../../errors/errors.js';
import { addonPath } from '../../loader/addons.js';
import { openLibrary } from '../../loader/index.js';
import { libraryHas } from '../../vendors/functions.js';
import { ANY_COUNT, EMULATED, MADE_OF } from './emulated.js';

let addonImage: Buffer | undefined;

/** The addon names each function that it calls in its symbol table, so no list is kept by hand. */
function isBound(name: string): boolean {
  addonImage ??= readFileSync(addonPath(openLibrary().addon));
  return addonImage.includes(`${name}\0`);
}

function works(name: string): boolean {
  if (EMULATED.has(name)) return true;
  const basis = MADE_OF.get(name);
  if (basis !== undefined) return works(basis);
  // Extensions: fault tolerance, and persistent collectives from before MPI 4.
  const symbols = [name, name.replace('MPI_', 'MPIX_')];
  if (symbols.some((symbol) => libraryHas(symbol) && isBound(symbol))) return true;
  const plain = name.slice(0, -'_c'.length);
  return name.endsWith('_c') && ANY_COUNT.test(plain) && works(plain);
}

/**
 * Whether the MPI function with this C name, such as `'MPI_Psend_init'`, works through node-mpi on
 * the library in use. It may be called before `init()`.
 */
export function supports(name: string): boolean {
  enter('supports');
  if (typeof name !== 'string') failType('name', 'a string', name);
  if (!/^MPIX?_[A-Z][a-z\d_]*$/.test(name)) {
    fail('MPI_ERR_ARG', `'${name}' is not spelled like a C function of MPI, such as 'MPI_Isend'.`);
  }
  return works(name);
}

/** Which of MPI's functions work through this binding on this library. */
import { readFileSync } from 'node:fs';
import { enter, fail, failType } from '../errors.js';
import { addonPath, loader } from '../loader/addons.js';
import { openLibrary } from '../loader/index.js';
import { identifyLibrary } from './library.js';

/** Functions that the binding provides on every library, without calling the one of that name. */
const EMULATED: ReadonlySet<string> = new Set([
  'MPI_Comm_call_errhandler',
  'MPI_Comm_create_errhandler',
  'MPI_Comm_get_errhandler',
  'MPI_Errhandler_free',
  'MPI_Finalized',
  'MPI_Get_count',
  'MPI_Get_elements',
  'MPI_Get_library_version',
  'MPI_Get_version',
  'MPI_Init',
  'MPI_Isendrecv',
  'MPI_Isendrecv_replace',
  'MPI_Op_commutative',
  'MPI_Op_free',
  'MPI_Request_get_status',
  'MPI_Startall',
  'MPI_Test_cancelled',
  'MPI_Testall',
  'MPI_Testany',
  'MPI_Type_get_true_extent',
  'MPI_Type_size',
  'MPI_Waitany',
]);

/** Functions that take counts above 2^31 here, whether or not the library has their `_c` form. */
const ANY_COUNT = new RegExp(
  `^MPI_I?(${[
    '[bsr]?send|m?recv|sendrecv(_replace)?',
    'bcast|scatter|(neighbor_)?((all)?gather|alltoallw?)',
    '(all)?reduce|(ex)?scan|reduce_local',
    '(un)?pack|pack_size|type_(contiguous|size|get_(true_)?extent)|get_(count|elements)',
  ].join('|')})(_init)?$`,
  'i',
);

/** Functions that a library has but that fail, with a pattern for `MPI_Get_library_version`. */
const BROKEN: readonly { readonly functions: readonly string[]; readonly on: RegExp }[] = [
  {
    functions: ['MPI_Comm_spawn', 'MPI_Comm_spawn_multiple'],
    on: /^MPICH Version:\s+(3\.|4\.0).*Device:\s+ch4:ucx/s,
  },
];

let addonImage: Buffer | undefined;

/** The addon names each function that it calls in its symbol table, so no list is kept by hand. */
function isBound(name: string): boolean {
  addonImage ??= readFileSync(addonPath(openLibrary().abi));
  return addonImage.includes(`${name}\0`);
}

/** Whether the library has a working function of this name. */
export function libraryHas(name: string): boolean {
  const { banner } = openLibrary();
  const isBroken = BROKEN.some(({ functions, on }) => functions.includes(name) && on.test(banner));
  return !isBroken && loader().hasSymbol(name);
}

/** Throws `MPI_ERR_UNSUPPORTED_OPERATION` unless the library has a working function `name`. */
export function requireFunction(name: string): void {
  if (libraryHas(name)) return;
  const problem = loader().hasSymbol(name) ? 'does not work on' : 'is missing from';
  fail(
    'MPI_ERR_UNSUPPORTED_OPERATION',
    `${name} ${problem} ${identifyLibrary().title}. Ask supports('${name}') first, or use ` +
      'another MPI.',
  );
}

function works(name: string): boolean {
  if (EMULATED.has(name)) return true;
  // Open MPI 4 has the persistent collectives as an extension.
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
  if (!/^MPI_[A-Z][a-z\d_]*$/.test(name)) {
    fail('MPI_ERR_ARG', `'${name}' is not spelled like a C function of MPI, such as 'MPI_Isend'.`);
  }
  return works(name);
}

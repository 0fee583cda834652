/** Functions that a library exports, but that crash, hang or always fail in it. */
import { fail } from '../errors/errors.js';
import { loader } from '../loader/addons.js';
import { openLibrary } from '../loader/index.js';
import { readVariable } from '../loader/variables.js';
import { identifyLibrary } from './library.js';

interface Defect {
  readonly functions: RegExp;
  /** Matches the text of `MPI_Get_library_version`. */
  readonly library: RegExp;
  /** A variable that mends it when switched on, and what to tell the user. */
  readonly unless?: readonly [variable: string, remedy: string];
}

const CONNECTING = /^MPI_(Comm_(spawn(_multiple)?|accept|connect|join)|(Open|Close)_port)$/;
const FAULT_TOLERANCE = /^MPIX_Comm_(revoke|is_revoked|shrink|i?agree|\w*fail\w*)$/;

const DEFECTS: readonly Defect[] = [
  { functions: CONNECTING, library: /^MPICH Version:\s+(3\.|4\.0).*Device:\s+ch4:ucx/s },
  {
    functions: CONNECTING,
    library: /^Intel\(R\) MPI/,
    unless: ['I_MPI_SPAWN', 'Start the job with I_MPI_SPAWN=on.'],
  },
  { functions: FAULT_TOLERANCE, library: /^Intel\(R\) MPI|Device:\s+ch4/ },
  {
    functions: FAULT_TOLERANCE,
    library: /^Open MPI/,
    unless: ['OMPI_MCA_mpi_ft_enable', 'Start the job with mpirun --with-ft ulfm.'],
  },
];

function isOn(variable: string): boolean {
  return /^(1|on|yes|true|enabled?)$/i.test(readVariable(variable) ?? '');
}

function defectOf(name: string): Defect | undefined {
  const { banner } = openLibrary();
  return DEFECTS.find(
    ({ functions, library, unless }) =>
      functions.test(name) && library.test(banner) && !(unless && isOn(unless[0])),
  );
}

/** Whether the library has a working function of this name. */
export function libraryHas(name: string): boolean {
  return defectOf(name) === undefined && loader().hasSymbol(name);
}

/** Throws `MPI_ERR_UNSUPPORTED_OPERATION` unless the library has a working function `name`. */
export function requireFunction(name: string): void {
  const defect = defectOf(name);
  const exists = loader().hasSymbol(name);
  if (exists && defect === undefined) return;
  const remedy = exists ? defect?.unless?.[1] : undefined;
  fail(
    'MPI_ERR_UNSUPPORTED_OPERATION',
    `${name} ${exists ? 'does not work on' : 'is missing from'} ${identifyLibrary().title}` +
      (remedy ? ` as it was started. ${remedy}` : `. Ask supports('${name}') first.`),
  );
}

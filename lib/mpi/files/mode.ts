/** How a file is opened. */
import { checkBoolean } from '../../core/arguments.js';
import { fail } from '../../errors/errors.js';

/** The `MPI_MODE_` flags. Each is false unless said. */
export interface FileMode {
  /** True by default, unless `write` is given. */
  readonly read: boolean;
  readonly write: boolean;
  /** Makes the file if it is missing. One that exists keeps its contents. */
  readonly create: boolean;
  /** With `create`: fails if the file exists. */
  readonly exclusive: boolean;
  /** Starts every pointer at the end of the file. */
  readonly append: boolean;
  readonly deleteOnClose: boolean;
  /** Promises that nothing else has the file open. */
  readonly uniqueOpen: boolean;
  /** Promises to use only the shared pointer, and never to seek. */
  readonly sequential: boolean;
}

/** By bit. Mirrors native/mpi/files/files.cc. */
export const MODE_FLAGS = [
  'read',
  'write',
  'create',
  'exclusive',
  'append',
  'deleteOnClose',
  'uniqueOpen',
  'sequential',
] as const satisfies (keyof FileMode)[];

export function checkMode(options: Partial<FileMode>): FileMode {
  const flags = MODE_FLAGS.map((flag) => {
    const { [flag]: value = flag === 'read' && !options.write } = options;
    return [flag, checkBoolean(value, flag)];
  });
  const mode = Object.freeze(Object.fromEntries(flags)) as FileMode;
  const refuse = (why: string): never => fail('MPI_ERR_AMODE', why);
  if (!mode.read && !mode.write) refuse('read or write must be true.');
  if (mode.create && !mode.write) refuse('create needs write.');
  if (mode.exclusive && !mode.create) refuse('exclusive needs create.');
  if (mode.sequential && mode.read && mode.write) {
    refuse('a sequential file is for reading or for writing, not both.');
  }
  return mode;
}

export function modeBits(mode: FileMode): number {
  return MODE_FLAGS.reduce((bits, flag, bit) => bits | (Number(mode[flag]) << bit), 0);
}

/** Finds and loads the package's own binaries. */
import { join, resolve } from 'node:path';
import bindings from 'bindings';
import { fail } from '../errors/errors.js';
import { BUNDLED } from './bundled.js';
import type { AddonName } from './distributions.js';
import { failVariable, readVariable } from './variables.js';

/** What the loader knows of the library that it has opened. */
export interface LibraryFacts {
  readonly addon: AddonName;
  readonly path: string;
  /** `MPI_Get_library_version` */
  readonly banner: string;
  /** `MPI_Get_version` */
  readonly standard: string;
}

/** The addon of native/loader/. */
export interface Loader {
  /** `null` for an unknown ABI. Throws what the dynamic linker says. */
  open(path: string): LibraryFacts | null;
  describe(): LibraryFacts | null;
  hasSymbol(name: string): boolean;
  setVariable(name: string, value: string | undefined): void;
  countCores(pid: number): number;
  countMachineCores(): number;
  /** True for the first caller in the process, whose thread then owns MPI. */
  claim(): boolean;
  isClaimed(): boolean;
  createMemoryFile(): number;
  guardHeap(): boolean;
  memoryHooksFit(): boolean;
  saveSignalHandlers(): void;
  restoreSignalHandlers(): void;
  interceptProgress(): void;
  progressIntercepted(): boolean;
}

const ADDONS_VARIABLE = 'NODE_MPI_ADDONS';
const ROOT = join(import.meta.dirname, '..', '..');

/** Where binaries may be, a local build before the packed ones. */
export function addonFolders(): string[] {
  const chosen = readVariable(ADDONS_VARIABLE);
  if (chosen !== null) return [resolve(chosen)];
  return [join(ROOT, 'build', 'native'), join(ROOT, 'prebuilds', `linux-${process.arch}`)];
}

export function findAddon(name: 'loader' | AddonName): string | null {
  const places = addonFolders().map((folder) => [folder, 'bindings']);
  const options = { bindings: `${name}.node`, module_root: ROOT, try: places, path: true };
  try {
    return bindings(options) as string;
  } catch {
    return null;
  }
}

export function addonPath(name: 'loader' | AddonName): string {
  const path = findAddon(name);
  if (path !== null) return path;
  if (readVariable(ADDONS_VARIABLE) !== null) {
    failVariable(ADDONS_VARIABLE, `but there is no ${name}.node in that folder.`);
  }
  if (!/\/(dist\/lib|lib\/loader)$/.test(import.meta.dirname)) fail('MPI_ERR_OTHER', BUNDLED);
  return fail(
    'MPI_ERR_OTHER',
    `node-mpi has no ${name}.node for linux-${process.arch}: it is in neither ` +
      `${addonFolders().join(' nor ')}. Build it with: npx node-mpi build`,
  );
}

export function loadAddon(name: 'loader' | AddonName, path = addonPath(name)): object {
  const module = { exports: {} };
  try {
    process.dlopen(module, path);
  } catch (error) {
    const reason = (error as Error).message;
    fail(
      'MPI_ERR_OTHER',
      `${name}.node does not load here (${reason}). Rebuild it with: npx node-mpi build`,
    );
  }
  return module.exports;
}

let loaded: Loader | undefined;

export function loader(): Loader {
  return (loaded ??= loadAddon('loader') as Loader);
}

// Other systems to try the release on, as folders of Debian's packages. Each is fetched once.
import { existsSync, mkdirSync, renameSync, rmSync } from 'node:fs';
import { totalmem } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { userCache } from '../../lib/loader/user-cache.js';
import { replaceFile } from '../addons.js';
import { which } from '../find-mpi.js';
import { runQuietly } from '../run-program.js';

const EMULATOR = 'qemu-aarch64-static';
/**
 * The emulator spends memory on each page of address space, used or not. Pending object receives
 * reserve terabytes where they can, which would take all that the machine has.
 */
const ADDRESS_SPACE = 2 ** 36 + 4 * totalmem();

function need(program: string, debianPackage: string): string {
  const path = which(program);
  if (path === null) throw new Error(`${program} was not found: apt install ${debianPackage}`);
  return path;
}

function provideSystem(suite: string, arch: string, packages: string[]): string {
  const folder = join(userCache(), 'systems', `${suite}-${arch}`);
  if (existsSync(folder)) return folder;
  const draft = `${folder}.draft`;
  rmSync(draft, { recursive: true, force: true });
  mkdirSync(dirname(draft), { recursive: true });
  const flags = ['--variant=extract', `--arch=${arch}`, `--include=${packages.join(',')}`];
  runQuietly([need('mmdebstrap', 'mmdebstrap'), ...flags, suite, draft]);
  renameSync(draft, folder);
  return folder;
}

/** Debian 11, with glibc 2.31 and MPICH 3.4: the oldest that Debian's mirrors still have. */
export function provideOldSystem(): string {
  return provideSystem('bullseye', 'amd64', ['mpich', 'libstdc++6']);
}

/** The path of a script that runs an arm64 Node, with these addons, on Debian 12's libraries. */
export function emulatedNode(node: string, addons: string): string {
  const emulator = need(EMULATOR, 'qemu-user-static');
  const system = provideSystem('bookworm', 'arm64', ['libmpich12', 'libopenmpi3', 'libstdc++6']);
  const limit = ['prlimit', `--as=${ADDRESS_SPACE}`];
  const words = [...limit, 'env', `NODE_MPI_ADDONS=${addons}`, emulator, '-L', system, node];
  const quoted = words.map((word) => `'${word.replaceAll("'", `'\\''`)}'`).join(' ');
  const script = join(addons, basename(node));
  replaceFile(script, `#!/bin/sh\nexec ${quoted} "$@"\n`, 0o755);
  return script;
}

// Other systems to try the release on, as folders of packages. Each is fetched once.
import { copyFileSync, existsSync, mkdirSync, renameSync, rmSync } from 'node:fs';
import { totalmem } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { userCache } from '../../lib/loader/user-cache.js';
import { replaceFile } from '../addons.js';
import { which } from '../find-mpi.js';
import { runQuietly } from '../run-program.js';
import { USER_MPI } from '../user-mpi.js';
import { unpackWheel } from '../wheels.js';
import { GLIBC } from './compile.js';

const EMULATOR = 'qemu-aarch64-static';
/**
 * The emulator spends memory on each page of address space, used or not. Pending object receives
 * reserve terabytes where they can, which would take all that the machine has.
 */
const ADDRESS_SPACE = 2 ** 36 + 4 * totalmem();

function need(program: string, remedy: string): string {
  const path = which(program);
  if (path === null) throw new Error(`${program} was not found: ${remedy}`);
  return path;
}

/** `fill` is given a path where nothing is, and what it makes there is kept only if it succeeds. */
function provideFolder(name: string, fill: (draft: string) => void): string {
  const folder = join(userCache(), 'systems', name);
  if (existsSync(folder)) return folder;
  const draft = `${folder}.draft`;
  rmSync(draft, { recursive: true, force: true });
  mkdirSync(dirname(draft), { recursive: true });
  fill(draft);
  renameSync(draft, folder);
  return folder;
}

function provideDebian(suite: string, arch: string, packages: string[]): string {
  const flags = ['--variant=extract', `--arch=${arch}`, `--include=${packages.join(',')}`];
  return provideFolder(`${suite}-${arch}`, (draft) =>
    runQuietly([need('mmdebstrap', 'apt install mmdebstrap'), ...flags, suite, draft]),
  );
}

/** Debian 11, with glibc 2.31 and MPICH 3.4: the oldest that Debian's mirrors still have. */
export function provideDebian11(): string {
  return provideDebian('bullseye', 'amd64', ['mpich', 'libstdc++6']);
}

/** The versions of glibc and libstdc++ that RHEL 8 has, from conda-forge, and PyPI's MPICH. */
export async function provideOldestSystem(): Promise<string> {
  const packages = [`sysroot_linux-64=${GLIBC}`, 'libstdcxx-ng=8', 'libgcc-ng=8'];
  const sysroot = 'x86_64-conda-linux-gnu/sysroot';
  const prefix = provideFolder(`glibc-${GLIBC}`, (draft) => {
    const flags = ['--yes', '--always-copy', '--override-channels', '--channel=conda-forge'];
    const micromamba = need('micromamba', 'install it from conda-forge');
    runQuietly([micromamba, 'create', ...flags, '--prefix', draft, ...packages]);
    for (const library of ['libstdc++.so.6', 'libgcc_s.so.1'])
      copyFileSync(join(draft, 'lib', library), join(draft, sysroot, 'lib64', library));
  });
  const mpi = join(prefix, sysroot, 'usr/local');
  if (!existsSync(mpi)) await unpackWheel(USER_MPI, mpi);
  return join(prefix, sysroot);
}

/** The path of a script that runs an arm64 Node, with these addons, on Debian 12's libraries. */
export function emulatedNode(node: string, addons: string): string {
  const emulator = need(EMULATOR, 'apt install qemu-user-static');
  const system = provideDebian('bookworm', 'arm64', ['libmpich12', 'libopenmpi3', 'libstdc++6']);
  const limit = ['prlimit', `--as=${ADDRESS_SPACE}`];
  const words = [...limit, 'env', `NODE_MPI_ADDONS=${addons}`, emulator, '-L', system, node];
  const quoted = words.map((word) => `'${word.replaceAll("'", `'\\''`)}'`).join(' ');
  const script = join(addons, basename(node));
  replaceFile(script, `#!/bin/sh\nexec ${quoted} "$@"\n`, 0o755);
  return script;
}

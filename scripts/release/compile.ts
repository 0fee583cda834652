// Compiles addons that load on other systems than this one.
import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { basename, dirname, join } from 'node:path';
import type { AddonName } from '../../lib/loader/distributions.js';
import {
  addonApiFolder,
  filesUnder,
  nativeSources,
  nodePrefix,
  replaceFile,
  root,
} from '../addons.js';
import { machineOf } from '../pypi.js';
import { provideHeaders, provideZig } from './tools.js';

/** That of RHEL 8, and the oldest that Node's own binaries run on. */
export const GLIBC = '2.28';

const COMPILE_FLAGS = [
  ...['-std=c++17', '-O2', '-g0', '-fPIC', '-fomit-frame-pointer', '-Wall', '-Wextra'],
  ...['-fvisibility=hidden', '-fvisibility-inlines-hidden', '-ffunction-sections', '-Inative'],
  ...['-DNAPI_VERSION=8', '-DNAPI_CPP_EXCEPTIONS', '-DNODE_ADDON_API_DISABLE_DEPRECATED'],
];
// Lazy, as the system's linker has it: a library may lack a function that a job never calls.
const LINK_FLAGS = [
  '-shared',
  '-O2',
  '-s',
  '-Wl,-z,lazy',
  '-Wl,-z,nodelete',
  '-Wl,--gc-sections',
  '-Wl,--version-script=scripts/release/exports.map',
];

/** Parsing these would be most of each file's time. */
const COMMON_HEADERS = 'napi.h algorithm array map memory optional tuple unordered_map'.split(' ');

function digestOf(...inputs: unknown[]): string {
  return createHash('sha256').update(JSON.stringify(inputs)).digest('hex').slice(0, 12);
}

const textOf = (file: string): string => readFileSync(join(root, file), 'utf8');

/** A source file, and the headers of this project that it includes, however indirectly. */
function inputsOf(source: string): string[] {
  const files = new Set([source]);
  for (const file of files) {
    for (const [, header] of textOf(file).matchAll(/^#include "(.*)"/gm))
      files.add(`native/${header}`);
  }
  return [...files].map(textOf);
}

/** Makes a file that is named after its inputs, unless it is there. */
async function make(output: string, [zig, ...args]: string[]): Promise<string> {
  if (existsSync(output)) return output;
  const draft = join(dirname(output), `draft-${basename(output)}`);
  await new Promise<void>((resolve, reject) => {
    const options = { cwd: root, maxBuffer: Infinity };
    execFile(zig, [...args, '-o', draft], options, (error, _, stderr) =>
      error
        ? reject(new Error(`${basename(output)} did not compile.\n${stderr || error.message}`))
        : resolve(),
    );
  });
  renameSync(draft, output);
  return output;
}

async function makeEach(steps: [output: string, command: string[]][]): Promise<string[]> {
  const queue = steps.values();
  const failures: string[] = [];
  const worker = async (): Promise<void> => {
    for (const step of queue)
      await make(...step).catch(({ message }: Error) => failures.push(message));
  };
  await Promise.all(Array.from({ length: Math.min(8, availableParallelism()) }, worker));
  if (failures.length > 0) throw new Error(failures.join('\n'));
  return steps.map(([output]) => output);
}

/** Gives the path of the binary. Only what has changed since the last call is compiled. */
async function compile(name: 'loader' | AddonName, arch: string): Promise<string> {
  const folder = join('build/release', arch, name);
  const pathOf = (file: string): string => join(root, folder, file);
  mkdirSync(pathOf(''), { recursive: true });
  const compiler = [await provideZig(), 'c++', '-target', `${machineOf(arch)}-linux-gnu.${GLIBC}`];
  const command = [
    ...compiler,
    ...COMPILE_FLAGS,
    ...[join(nodePrefix(), 'include/node'), addonApiFolder()].map((dir) => `-isystem${dir}`),
    ...(name === 'loader' ? [] : await provideHeaders(name, arch)),
  ];
  const addonApi = readFileSync(join(addonApiFolder(), 'package.json'), 'utf8');
  const setting = digestOf(command, COMMON_HEADERS, process.version, addonApi);

  const common = pathOf(`${setting}.h`);
  if (!existsSync(common))
    writeFileSync(common, COMMON_HEADERS.map((header) => `#include <${header}>\n`).join(''));
  // Zig's driver has no mode for precompiled headers, so clang is told behind its back.
  const emit = [
    '-x',
    'c++',
    '-S',
    '-Xclang',
    '-emit-pch',
    '-Xclang',
    '-fno-pch-timestamp',
    '-fpch-instantiate-templates',
  ];
  const parsed = await make(pathOf(`${setting}.pch`), [...command, ...emit, common]);

  const objects = await makeEach(
    nativeSources(name === 'loader' ? name : 'addon').map((source) => [
      pathOf(`${basename(source, '.cc')}-${digestOf(setting, inputsOf(source))}.o`),
      [...command, '-include-pch', parsed, '-c', source],
    ]),
  );
  const link = [...compiler, ...LINK_FLAGS, ...objects];
  const binary = await make(pathOf(`${name}-${digestOf(link)}.node`), link);

  const current = [common, parsed, ...objects, binary];
  for (const file of filesUnder(folder, /./).map((each) => join(root, each))) {
    if (!current.includes(file)) rmSync(file);
  }
  return binary;
}

export async function compileInto(
  folder: string,
  names: readonly ('loader' | AddonName)[],
  arch: string,
): Promise<void> {
  for (const name of names) {
    console.error(`Building ${name}.node for linux-${arch} and glibc ${GLIBC}`);
    replaceFile(join(folder, `${name}.node`), readFileSync(await compile(name, arch)), 0o755);
  }
}

// Builds dist/: the library's bundles, the examples, the benchmarks and their WebAssembly kernels.
import { existsSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, dirname, join } from 'node:path';
import { build, type BuildOptions, type Plugin, type StdinOptions } from 'esbuild';
import { BUNDLED } from '../lib/loader/bundled.js';
import { filesUnder, replaceFile, root } from './addons.js';
import { writeCodeCache } from './code-cache.js';

const CORE = 'lib/index.ts';

/** The bundles that are loaded only on demand, and the folder under `lib/` of each one's entry. */
const SATELLITES = { pool: 'extras/pool', array: 'extras/array', testing: 'testing', cli: 'cli' };
const TOOLS = { check: 'debug/checked-mode', trace: 'debug/tracing' };

/** Inside a user's ES module, CommonJS would fail at its first `require` with no hint of why. */
const REFUSE_ES_BUNDLE = `'use strict';\nif (typeof __dirname === 'undefined') throw new Error(${JSON.stringify(BUNDLED)});`;

const KERNEL_FLAGS = '-O3 --noAssert --runtime stub --enable simd --importMemory'.split(' ');

/** Keeps the core out of the other bundles: a second copy would have its own handles. */
const shareCore: Plugin = {
  name: 'share-core',
  setup(bundler) {
    bundler.onResolve({ filter: /^node-mpi$|\/index\.js$/ }, ({ path, resolveDir }) =>
      path === 'node-mpi' || join(resolveDir, path) === join(root, 'lib/index.js')
        ? { path: './index.js', external: true }
        : undefined,
    );
  },
};

/**
 * Checked mode and tracing take enums from files of the core, and get the rest as an argument. This
 * lets such a file be left out, though it does something when it is loaded.
 */
const onlyWhatIsUsed: Plugin = {
  name: 'only-what-is-used',
  setup(bundler) {
    // By the file, not by the way to it: esbuild keeps the answer for whichever import it met first.
    bundler.onResolve({ filter: /^\.\.?\// }, ({ path, resolveDir }) => {
      const named = join(resolveDir, path);
      const file = existsSync(named) ? named : named.replace(/\.js$/, '.ts');
      return { path: file, sideEffects: file.startsWith(join(root, 'lib/debug/')) };
    });
  },
};

async function emit(options: BuildOptions): Promise<void> {
  const { outputFiles } = await build({
    absWorkingDir: root,
    platform: 'node',
    target: 'node20.19',
    logLevel: 'warning',
    ...options,
    write: false,
  });
  for (const { path, contents, text } of outputFiles) {
    replaceFile(path, contents, text.startsWith('#!') ? 0o755 : 0o644);
  }
}

/** An entry that exports plain values: esbuild's getter for each name costs a rank 2 ms. */
async function plainExportsOf(entry: string): Promise<StdinOptions> {
  const { metafile } = await build({
    absWorkingDir: root,
    entryPoints: [entry],
    platform: 'node',
    format: 'esm',
    bundle: true,
    metafile: true,
    write: false,
    logLevel: 'silent',
  });
  const names = Object.values(metafile.outputs)[0].exports.join(', ');
  const contents =
    `'use strict';\nimport { ${names} } from './${entry}';\nmodule.exports = { ${names} };\n` +
    "Object.defineProperty(module.exports, '__esModule', { value: true });\n";
  return { contents, resolveDir: root, sourcefile: 'exports.cjs' };
}

/** CommonJS, so that `import` and `require` share one instance on every Node. */
async function bundle(entry: string, name: string, plugins: Plugin[]): Promise<void> {
  if (!existsSync(join(root, entry))) return;
  await emit({
    ...(entry === CORE ? { stdin: await plainExportsOf(entry) } : { entryPoints: [entry] }),
    outfile: `dist/lib/${name}.js`,
    bundle: true,
    format: 'cjs',
    plugins,
    banner: { js: REFUSE_ES_BUNDLE },
    // createRequire takes a path as well as a URL; nothing else may use import.meta.url.
    define: {
      'import.meta.dirname': '__dirname',
      'import.meta.filename': '__filename',
      'import.meta.url': '__filename',
    },
  });
}

function bundleEach(folders: Record<string, string>, plugin: Plugin): Promise<void>[] {
  return Object.entries(folders).map(([name, folder]) =>
    bundle(`lib/${folder}/index.ts`, name, [plugin]),
  );
}

/**
 * The entry for `import`. Left to find a CommonJS file's exports itself, Node scans its text with
 * a WebAssembly lexer, which costs each rank several times what loading the file does.
 */
async function writeModuleEntry(name: string, types: string): Promise<void> {
  const path = join(root, 'dist/lib', name);
  if (!existsSync(`${path}.js`)) return;
  const names = Object.keys(createRequire(path)(`./${name}.js`) as object).join(', ');
  const load =
    name === 'index'
      ? "import { requireCached } from './code-cache.js';\nconst all = requireCached(file);\n"
      : "const { createRequire } = process.getBuiltinModule('node:module');\n" +
        'const all = createRequire(file)(file);\n';
  const contents =
    "import { fileBehind } from './module-entry.js';\n" +
    `const file = fileBehind(import.meta, '${name}');\n` +
    `${load}export const { ${names} } = all;\nexport default all;\n`;
  await emit({
    stdin: { contents, resolveDir: import.meta.dirname },
    outfile: `${path}.mjs`,
    bundle: true,
    format: 'esm',
  });
  replaceFile(
    `${path}.d.mts`,
    `import * as all from '${types}';\nexport * from '${types}';\nexport default all;\n`,
  );
}

/** An ES module, since vitest can't be required. */
async function bundleVitestAdapter(): Promise<void> {
  const entry = 'lib/testing/vitest.ts';
  if (!existsSync(join(root, entry))) return;
  await emit({
    entryPoints: [entry],
    outfile: 'dist/lib/vitest.mjs',
    bundle: true,
    format: 'esm',
    external: ['vitest'],
  });
  replaceFile(join(root, 'dist/lib/vitest.d.mts'), "export * from './types/testing/vitest.js';\n");
}

/** File by file, so that a built example still reads like its source. */
async function transpilePrograms(): Promise<void> {
  const entryPoints = ['examples', 'bench']
    .flatMap((folder) => filesUnder(folder, /(?<!\.d)\.ts$/))
    .filter((file) => !file.includes('/assembly/'));
  await emit({ entryPoints, outbase: '.', outdir: 'dist', format: 'esm' });
}

/** `a/assembly/b.ts` is AssemblyScript, and becomes `dist/a-b.wasm`. */
async function compileKernel(source: string): Promise<void> {
  const output = join(root, 'dist', source.replace(/\/assembly\/(.*)\.ts$/, '-$1.wasm'));
  const inputs = filesUnder(dirname(source), /./).map((file) => statSync(join(root, file)).mtimeMs);
  if (existsSync(output) && statSync(output).mtimeMs >= Math.max(...inputs)) return;

  const { main } = await import('assemblyscript/asc');
  const args = [source, '--baseDir', root, '--outFile', output, ...KERNEL_FLAGS];
  const { error } = await main(args, { stderr: process.stderr });
  if (error) throw error;
}

replaceFile(join(root, 'dist/lib/package.json'), '{ "type": "commonjs" }\n');
const results = await Promise.allSettled([
  bundle(CORE, 'index', []),
  ...bundleEach(SATELLITES, shareCore),
  ...bundleEach(TOOLS, onlyWhatIsUsed),
  // What a job runs beside its ranks, or loads into them.
  ...filesUnder('lib', /^lib\/(jobs|testing)\/programs\/[^/]*\.ts$/).map((file) =>
    bundle(file, basename(file, '.ts'), [shareCore]),
  ),
  bundleVitestAdapter(),
  transpilePrograms(),
  ...filesUnder('examples', /\/assembly\/[^/]*(?<!\.d)\.ts$/).map(compileKernel),
]);
// The compilers have printed the details.
for (const result of results) {
  if (result.status === 'fulfilled') continue;
  console.error(`build: ${String(result.reason).split('\n')[0]}`);
  process.exitCode = 1;
}
if (process.exitCode === undefined) {
  await writeModuleEntry('index', './types/index.js');
  await writeModuleEntry('pool', './types/extras/pool/index.js');
  await writeModuleEntry('array', './types/extras/array/index.js');
  await writeModuleEntry('testing', './types/testing/index.js');
  writeCodeCache(join(root, 'dist/lib/index.js'), replaceFile);
}

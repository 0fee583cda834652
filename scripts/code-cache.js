// Half of a rank's start-up would go to parsing the library. So a build keeps V8's bytecode for the
// Node that ran it, and the entry for `import`, into which this file is bundled, loads that.

// Imported, each of these would cost a millisecond or more.
const fs = process.getBuiltinModule('node:fs');
const { dirname, join } = process.getBuiltinModule('node:path');
const { Module } = process.getBuiltinModule('node:module');
const { Script } = process.getBuiltinModule('node:vm');

/**
 * V8 checks only its own version, its flags and the source's length, so the name tells the rest.
 * The time is in seconds, since that is what a container's layer keeps. The path counts because
 * stack traces would show the one in the cache.
 * @param {string} bundle
 */
function cachePath(bundle) {
  const seconds = Math.floor(fs.statSync(bundle).mtimeMs / 1000);
  let place = 0;
  for (const letter of bundle) place = (31 * place + letter.charCodeAt(0)) >>> 0;
  const name = `${seconds}-${place.toString(36)}-${process.version}-${process.arch}.bin`;
  return join(dirname(bundle), '../../build/code-cache', name);
}

/**
 * @param {string} bundle
 * @param {Buffer} [cachedData]
 */
function run(bundle, cachedData) {
  const source = Module.wrap(fs.readFileSync(bundle, 'utf8'));
  const script = new Script(source, { filename: bundle, cachedData });
  const module = new Module(bundle);
  const require = Module.createRequire(bundle);
  script.runInThisContext()(module.exports, require, module, bundle, dirname(bundle));
  return { script, module: Object.assign(module, { filename: bundle, loaded: true }) };
}

/** @param {string} bundle */
function readCache(bundle) {
  try {
    return fs.readFileSync(cachePath(bundle));
  } catch {
    return null;
  }
}

/**
 * As `require(bundle)`, with which it shares the one instance.
 * @param {string} bundle
 * @returns {unknown}
 */
export function requireCached(bundle) {
  const require = Module.createRequire(bundle);
  const cache = require.cache[bundle] ? null : readCache(bundle);
  if (cache === null) return require(bundle);
  return (require.cache[bundle] = run(bundle, cache).module).exports;
}

/**
 * Replaces this Node's cache of the bundle. The bundle is run first, which compiles what it calls.
 * @param {string} bundle
 * @param {(path: string, contents: Buffer) => void} replaceFile
 */
export function writeCodeCache(bundle, replaceFile) {
  const path = cachePath(bundle);
  replaceFile(path, run(bundle).script.createCachedData());
  const folder = dirname(path);
  const prefix = path.slice(0, path.indexOf('-', folder.length) + 1);
  for (const other of fs.readdirSync(folder).map((name) => join(folder, name))) {
    if (!other.startsWith(prefix)) fs.rmSync(other, { force: true });
  }
}

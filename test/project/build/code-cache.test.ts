import { mkdtempSync, readdirSync, renameSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterEach, beforeEach, expect, test } from 'vitest';
import { replaceFile } from '../../../scripts/addons.js';
import { requireCached, writeCodeCache } from '../../../scripts/code-cache.js';
import { succeed } from '../deploy/support.js';
import { pathOf } from '../../support/index.js';

let folder, bundle, caches;

function writeBundle(answer, seconds) {
  replaceFile(bundle, `module.exports = { answer: ${answer}, file: __filename };`);
  utimesSync(bundle, seconds, seconds);
}

/** In another process, since V8 remembers what this one has compiled. */
async function answerOf(...flags) {
  const script =
    `import { requireCached } from ${JSON.stringify(pathOf('scripts/code-cache.js'))};` +
    'console.log(requireCached(process.argv[1]).answer);';
  const command = [process.execPath, ...flags, '--input-type=module', '-e', script, bundle];
  return Number(await succeed(command));
}

/** From a process with no flags, as a build's is. */
async function build() {
  const script =
    `import { writeCodeCache } from ${JSON.stringify(pathOf('scripts/code-cache.js'))};` +
    `import { replaceFile } from ${JSON.stringify(pathOf('scripts/addons.js'))};` +
    'writeCodeCache(process.argv[1], replaceFile);';
  await succeed([process.execPath, '--input-type=module', '-e', script, bundle]);
}

beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), 'code-cache-'));
  [bundle, caches] = [join(folder, 'dist/lib/index.js'), join(folder, 'build/code-cache')];
  writeBundle(1, 1000);
});

afterEach(() => rmSync(folder, { recursive: true }));

test('the cache is what runs, until the bundle is newer or the flags differ', async () => {
  await build();
  writeBundle(2, 1000);
  expect(await answerOf()).toBe(1);
  expect(await answerOf('--no-opt')).toBe(2);
  writeBundle(2, 1001);
  expect(await answerOf()).toBe(2);
});

test('a folder that has moved does not use its cache, which names the old one', async () => {
  await build();
  writeBundle(2, 1000);
  renameSync(folder, (folder += '-moved'));
  bundle = join(folder, 'dist/lib/index.js');
  expect(await answerOf()).toBe(2);
});

test('a missing, empty or foreign cache is passed over', async () => {
  expect(await answerOf()).toBe(1);
  await build();
  for (const contents of ['', 'not bytecode'.repeat(100)]) {
    writeFileSync(join(caches, readdirSync(caches)[0]), contents);
    expect(await answerOf()).toBe(1);
  }
});

test("a build drops the caches of older bundles, and keeps other Nodes' of this one", () => {
  for (const name of ['999-!-v1.0.0-x64.bin', '1000-!-v1.0.0-x64.bin'])
    replaceFile(join(caches, name), '');
  writeCodeCache(bundle, replaceFile);
  expect(readdirSync(caches).sort()).toEqual([
    '1000-!-v1.0.0-x64.bin',
    expect.stringMatching(`^1000-\\w+-${process.version}-${process.arch}.bin$`),
  ]);
});

test.each(['before', 'after'])('a require %s the import shares its instance', (when) => {
  writeCodeCache(bundle, replaceFile);
  const require = createRequire(bundle);
  const [first, second] = when === 'before' ? [require, requireCached] : [requireCached, require];
  const exported = first(bundle);
  expect(exported).toEqual({ answer: 1, file: bundle });
  expect(second(bundle)).toBe(exported);
});

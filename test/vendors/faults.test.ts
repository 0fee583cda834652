import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { FAULTS } from '../../lib/vendors/faults/index.js';
import { isOneOf } from '../../lib/vendors/versions.js';
import { filesUnder } from '../../scripts/addons.js';
import { PAGE_PATH, renderPage } from '../../scripts/known-issues.js';
import { pathOf } from '../support/index.js';

const textOf = (file) => readFileSync(pathOf(file), 'utf8');

test('the page of known issues is current; `npm run docs:known-issues` writes it', async () => {
  expect(readFileSync(PAGE_PATH, 'utf8')).toBe(await renderPage());
});

test('each fault that the addon asks for has an entry', () => {
  const asked = filesUnder('native', /\.(cc|h)$/).flatMap((file) =>
    [...textOf(file).matchAll(/\bLibraryFault \w+[({]\s*"(\w+)"/g)].map(([, name]) => name),
  );
  expect(asked.filter((name) => !(name in FAULTS))).toEqual([]);
});

test("the chapters' code names no vendor", () => {
  const naming = [
    'lib/mpi',
    'lib/extras',
    'lib/debug',
    'native/mpi',
    'native/extras',
    'native/debug',
  ]
    .flatMap((folder) => filesUnder(folder, /\.(ts|cc|h)$/))
    .filter((file) => {
      const code = textOf(file).replace(/\/\*[^]*?\*\/|\/\/.*/g, '');
      return /\b(mpich|open[ _]?mpi\b|ompi_|i_mpi_|intel\b)/i.test(code);
    });
  expect(naming).toEqual([]);
});

test('no two files of entries use the same name', () => {
  const names = filesUnder('lib/vendors/faults', /\.ts$/).flatMap(
    (file) => textOf(file).match(/(?<=^ {2})\w+(?=: \{)/gm) ?? [],
  );
  expect(names.sort()).toEqual(Object.keys(FAULTS).sort());
});

test.each([
  ['intel', '2021.17', { vendor: 'mpich-family' }, true],
  ['intel', '2021.17', { vendor: 'mpich' }, false],
  ['openmpi', '4.1.4', { vendor: 'mpich-family' }, false],
  ['openmpi', '5.0.10', { vendor: 'openmpi', before: '5.0.6' }, false],
  ['openmpi', '5.0.0rc1', { vendor: 'openmpi', from: '5', before: '5.0.6' }, true],
  ['mpich', '4.1', { vendor: 'mpich', before: '4.1.1' }, true],
  ['mpich', '4.1', { vendor: 'mpich', before: '4.1' }, false],
])('%s %s is one of %j: %s', (vendor, version, versions, expected) => {
  expect(isOneOf({ vendor, version }, versions)).toBe(expected);
});

// Holds the table of C's names to the standard, to the addons and to the tests.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { EMULATED, MADE_OF } from '../../../lib/mpi/environment/emulated.js';
import { findAddon } from '../../../lib/loader/addons.js';
import { filesUnder } from '../../../scripts/addons.js';
import { collectCNames } from '../../../scripts/c-names/collect.js';
import { LEFT_OUT } from '../../../scripts/c-names/left-out.js';
import { STANDARD } from '../../../scripts/c-names/standard.js';
import { mpis, pathOf } from '../../support/index.js';

const leftOut = LEFT_OUT.flatMap(({ functions }) => functions);
let names: Map<string, string[]>;
let bound: string[];
beforeAll(() => {
  names = collectCNames();
  bound = STANDARD.filter((name) => names.has(name));
});

test('each function of MPI 4.1 is either bound or left out with a reason', () => {
  expect([...bound, ...leftOut].sort()).toEqual([...STANDARD].sort());
});

test.each([...new Set(mpis.map(({ abi }) => abi))])(
  'each bound function is called by the addon for %s, or is known to be emulated',
  (abi) => {
    const symbols = execFileSync('nm', ['-D', '--undefined-only', findAddon(abi)], {
      encoding: 'utf8',
    }).match(/MPI_\w+/g);
    const isProvided = (name) => symbols.includes(name) || EMULATED.has(name) || MADE_OF.has(name);
    expect(bound.filter((name) => !isProvided(name))).toEqual([]);
  },
);

test('nothing is said to be emulated that is not bound', () => {
  expect([...EMULATED, ...MADE_OF.keys()].filter((name) => !names.has(name))).toEqual([]);
});

test('each bound function is used by a test', () => {
  const sources = filesUnder('test', /\.[jt]s$/).filter(
    (file) => !file.startsWith('test/project/types/'),
  );
  const words = new Set(
    sources.flatMap((file) => readFileSync(pathOf(file), 'utf8').match(/\w+/g)),
  );
  // Tests reach the other forms of a collective or a file access from the blocking one's name.
  const isUsed = (ours) => {
    const member = ours.split(/[#.]/).at(-1);
    return words.has(member) || words.has(member.replace(/^i|(Init|Begin|End)$/, ''));
  };
  expect(bound.filter((name) => !names.get(name).some(isUsed))).toEqual([]);
});

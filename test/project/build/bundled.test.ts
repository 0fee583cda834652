import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync, type Format } from 'esbuild';
import { expect, test } from 'vitest';
import { attempt } from '../../support/commands.js';
import { pathOf } from '../../support/index.js';
import { temporaryFolder } from '../deploy/support.js';

const project = temporaryFolder();
const elsewhere = temporaryFolder();
mkdirSync(join(project, 'node_modules'));
symlinkSync(pathOf('.'), join(project, 'node_modules/node-mpi'));

const USE = "console.log(typeof runPool, supports('MPI_Send'));";
const PROGRAMS = {
  import: `import { supports } from 'node-mpi'; import { runPool } from 'node-mpi/pool'; ${USE}`,
  require: `const { supports } = require('node-mpi'), { runPool } = require('node-mpi/pool'); ${USE}`,
};

function runBundle(kind: keyof typeof PROGRAMS, format: Format, folder: string) {
  const outfile = join(folder, `${kind}.${format === 'esm' ? 'mjs' : 'cjs'}`);
  const stdin = { contents: PROGRAMS[kind], resolveDir: project };
  buildSync({ stdin, bundle: true, platform: 'node', format, outfile, logLevel: 'error' });
  return attempt([process.execPath, outfile], { env: { NODE_MPI_ADDONS: '' } });
}

test.each(['esm', 'cjs'] as const)(
  'a bundle (%s) that imports node-mpi uses the installed one',
  async (format) => {
    expect(await runBundle('import', format, project)).toMatchObject({
      code: 0,
      stdout: 'function true\n',
    });
  },
);

test.each([
  ['import', 'esm'],
  ['require', 'esm'],
  ['require', 'cjs'],
] as const)(
  'a bundle (%s, %s) far from the binaries says to leave node-mpi external',
  async (kind, format) => {
    const { code, stderr } = await runBundle(kind, format, elsewhere);
    expect(code).toBe(1);
    expect(stderr).toMatch(/Error.*: .*Leave it external/);
  },
);

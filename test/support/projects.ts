/** Projects of a user's, with node-mpi installed in them. */
import { mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { onTestFinished } from 'vitest';
import { pathOf } from './compile.js';

export const CLI = [process.execPath, pathOf('dist/lib/cli.js')];

/** A folder with these files, removed after the running test. Its package.json has no `type`. */
export function projectWith(files: Readonly<Record<string, string>>): string {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'node-mpi project-')));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(pathOf('.'), join(folder, 'node_modules/node-mpi'));
  symlinkSync(pathOf('node_modules/vitest'), join(folder, 'node_modules/vitest'));
  for (const [name, text] of Object.entries({ 'package.json': '{}', ...files })) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  return folder;
}

/** The tarball under test. */
import { readdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { succeed } from '../../support/commands.js';
import { pathOf } from '../../support/index.js';
import { BUILD_TIMEOUT } from './installed.js';

/** The path of `TEST_TARBALL`, or of a release that is packed into this empty folder. */
export async function pack(folder: string): Promise<string> {
  const given = process.env['TEST_TARBALL'];
  if (given) return resolve(given);
  const options = { cwd: pathOf('.'), timeout: BUILD_TIMEOUT };
  await succeed(['npm', 'pack', '--pack-destination', folder], options);
  return join(folder, readdirSync(folder)[0]);
}

// Fetches a wheel, for this processor or another. pip does that where it can, so that a site's
// mirror and proxy apply; many systems have no pip, or one too old to know these wheels.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { runQuietly } from './run-program.js';

/** What Linux calls the processors that the wheels are made for, by Node's name. */
export const MACHINES = { x64: 'x86_64', arm64: 'aarch64' };

/** Those that run on glibc 2.28. */
const PLATFORMS = ['manylinux2010', 'manylinux2014', 'manylinux_2_28'];
const DOWNLOAD_TIMEOUT_MS = 600_000;

/** @param {string} arch */
export function machineOf(arch) {
  if (arch === 'x64' || arch === 'arm64') return MACHINES[arch];
  throw new Error(`PyPI has binaries for x64 and arm64, not for ${arch}.`);
}

/** pip knows `manylinux_2_28` from version 20.3 on. */
function hasPip() {
  const { stdout } = spawnSync('python3', ['-m', 'pip', '--version'], {
    encoding: 'utf8',
    timeout: 60_000,
  });
  return Number(/^pip (\d+\.\d+)/.exec(stdout ?? '')?.[1]) >= 20.3;
}

/** @param {URL} url */
async function get(url) {
  try {
    const response = await fetch(url, { signal: AbortSignal.timeout(DOWNLOAD_TIMEOUT_MS) });
    if (!response.ok) throw new Error(`status ${response.status}`);
    return Buffer.from(await response.arrayBuffer());
  } catch (error) {
    const { message, cause } = /** @type {Error & { cause?: Error }} */ (error);
    throw new Error(
      `${url.origin}${url.pathname} could not be fetched (${cause?.message || message}). ` +
        'PIP_INDEX_URL names a mirror; a proxy needs pip.',
      { cause: error },
    );
  }
}

/**
 * @param {string} requirement
 * @param {string[]} platforms
 */
async function fetchFromIndex(requirement, platforms) {
  const [name, version] = requirement.split('==');
  const index = process.env.PIP_INDEX_URL || 'https://pypi.org/simple';
  const page = new URL(`${index.replace(/\/$/, '')}/${name}/`);
  const link = [...String(await get(page)).matchAll(/href="([^"]*)"/g)]
    .map(([, href]) => new URL(href.replaceAll('&amp;', '&'), page))
    .find(
      ({ pathname }) =>
        pathname.includes(`/${name}-${version}-`) &&
        platforms.some((platform) => pathname.includes(platform)),
    );
  if (!link) throw new Error(`${page.origin} has no wheel of ${requirement} for this system.`);
  const wheel = await get(link);
  const digest = createHash('sha256').update(wheel).digest('hex');
  if (link.hash.startsWith('#sha256=') && link.hash !== `#sha256=${digest}`) {
    throw new Error(`the wheel of ${requirement} is not the one that ${page.origin} lists.`);
  }
  return wheel;
}

/**
 * Gives the path of the wheel.
 * @param {string} requirement Such as `mpich==5.0.2`.
 * @param {string} arch
 * @param {string} folder An empty one.
 */
export async function downloadWheel(requirement, arch, folder) {
  const platforms = PLATFORMS.map((tag) => `${tag}_${machineOf(arch)}`);
  if (hasPip()) {
    const flags = [
      '--no-deps',
      '--only-binary=:all:',
      ...platforms.map((tag) => `--platform=${tag}`),
    ];
    runQuietly(['python3', '-m', 'pip', 'download', ...flags, '--dest', folder, requirement]);
  } else {
    writeFileSync(join(folder, 'fetched.whl'), await fetchFromIndex(requirement, platforms));
  }
  return join(folder, readdirSync(folder)[0]);
}

// What needs no network. `npm run test:no-root` installs the real wheel.
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { dirname, join } from 'node:path';
import { afterEach, expect, onTestFinished, test, vi } from 'vitest';
import { userMpiPrefix } from '../../../lib/loader/user-cache.js';
import { unpackWheel } from '../../../scripts/wheels.js';
import { attempt } from '../../support/commands.js';
import { pathOf } from '../../support/index.js';
import { temporaryFolder } from '../deploy/support.js';

const scratch = temporaryFolder();
afterEach(() => vi.unstubAllEnvs());

/** From Python's zipfile: the program `t.data/data/bin/tool`, which is 'ab' 100 times, deflated. */
const WHEEL = Buffer.from(
  'UEsDBBQAAAAIAAAAIQD0LbqCBwAAAMgAAAAUAAAAdC5kYXRhL2RhdGEvYmluL3Rvb2xLTEocFhAAUEsBAhQDFAAA' +
    'AAgAAAAhAPQtuoIHAAAAyAAAABQAAAAAAAAAAAAAAO2BAAAAAHQuZGF0YS9kYXRhL2Jpbi90b29sUEsFBgAAAAAB' +
    'AAEAQgAAADkAAAAAAA==',
  'base64',
);

/** Serves an index on loopback, for a machine without pip. */
async function serveIndex(digest: string): Promise<void> {
  const file = `t-1-py3-none-manylinux_2_28_aarch64.whl`;
  const links = ['t-1-py3-none-manylinux_2_28_x86_64.whl', `../../${file}#sha256=${digest}`];
  const pages = {
    '/simple/t/': links.map((link) => `<a href="${link}">t</a>`).join(),
    [`/${file}`]: WHEEL,
  };
  const server = createServer(({ url }, reply) =>
    reply.writeHead(url in pages ? 200 : 404).end(pages[url]),
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  vi.stubEnv('PIP_INDEX_URL', `http://127.0.0.1:${(server.address() as AddressInfo).port}/simple/`);
  vi.stubEnv('PATH', scratch);
}

test('without pip, the wheel for a processor is fetched from the index and unpacked', async () => {
  await serveIndex(createHash('sha256').update(WHEEL).digest('hex'));
  await unpackWheel('t==1', join(scratch, 'fetched'), { arch: 'arm64' });
  expect(readFileSync(join(scratch, 'fetched/bin/tool'), 'utf8')).toBe('ab'.repeat(100));
  expect(statSync(join(scratch, 'fetched/bin/tool')).mode & 0o100).toBe(0o100);
});

test.each([
  ['t==1', 'is not the one that'],
  ['t==2', 'has no wheel of t==2'],
  ['u==1', 'could not be fetched (status 404)'],
])('%s is refused: it %s', async (requirement, message) => {
  await serveIndex('0'.repeat(64));
  await expect(
    unpackWheel(requirement, join(scratch, 'refused'), { arch: 'arm64' }),
  ).rejects.toThrow(message);
});

const altered = (from: string, to: string) =>
  Buffer.from(WHEEL.toString('latin1').replaceAll(from, to), 'latin1');

test.each([
  ['is absent', null, '--wheel must be a .whl file that exists'],
  ['is cut short', WHEEL.subarray(0, 60), 'could not be unpacked'],
  ['reaches out of its folder', altered('t.data/', '../../.'), 'is outside of it'],
  ['holds no MPI', WHEEL, 'holds no MPICH that runs here'],
])(
  'install-mpi refuses a wheel that %s, and keeps what was there',
  async (name, bytes, message) => {
    const env = { XDG_CACHE_HOME: join(scratch, name) };
    const prefix = userMpiPrefix(env);
    mkdirSync(prefix, { recursive: true });
    writeFileSync(join(prefix, 'earlier'), '');
    const wheel = join(scratch, `${name}.whl`);
    if (bytes !== null) writeFileSync(wheel, bytes);

    const command = [process.execPath, pathOf('dist/lib/cli.js'), 'install-mpi', '--wheel', wheel];
    const { code, stderr } = await attempt(command, { env });
    expect(code).toBe(1);
    expect(stderr).toMatch(/^node-mpi install-mpi: .*\n$/);
    expect(stderr).toContain(message);
    expect(readdirSync(dirname(prefix), { recursive: true })).toHaveLength(2);
    expect(readdirSync(prefix)).toEqual(['earlier']);
  },
);

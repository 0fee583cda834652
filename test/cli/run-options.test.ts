import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import type { Profiler } from 'node:inspector';
import { createServer, type AddressInfo } from 'node:net';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { taggedLines } from '../../lib/cli/tagged-output.js';
import { dialectOf } from '../../lib/jobs/dialects.js';
import { parseHostFile, shareOut } from '../../lib/jobs/hosts.js';
import { attempt, start, succeed } from '../support/commands.js';
import { mpis, pathOf } from '../support/index.js';
import { CLI, projectWith } from '../support/projects.js';

const NOISY = pathOf('test/cli/noisy.program.js');
const DEBUGGED = pathOf('test/cli/debugged.program.js');

/** Gives a function that waits until `stream` has printed something new that matches. */
function reader(stream: Readable) {
  let unread = '';
  stream.on('data', (chunk: string) => (unread += chunk));
  return async (pattern: RegExp): Promise<RegExpExecArray> => {
    await vi.waitFor(() => expect(unread).toMatch(pattern), { timeout: 60_000, interval: 20 });
    const match = pattern.exec(unread) as RegExpExecArray;
    unread = unread.slice(match.index + match[0].length);
    return match;
  };
}

describe.each(mpis)('run on $name', (mpi) => {
  const run = [...CLI, 'run', '--mpi', mpi.launcher];

  test('--tag-output gives every line whole, once, under its rank', async () => {
    const { code, stdout, stderr } = await attempt([...run, '-n', '2', '--tag-output', NOISY]);
    expect(code, stderr).toBe(0);
    const numbers = Array.from({ length: 5000 }, (_, index) => `${index}`);
    const expected = ['direct', 'child', 'two pièces', '', ...numbers, 'unfinished'];
    const lines = stdout.split('\n').slice(0, -1);
    for (const tag of ['[0] ', '[1] ']) {
      expect(lines.filter((line) => line.startsWith(tag))).toEqual(expected.map((s) => tag + s));
    }
    expect(lines).toHaveLength(2 * expected.length);
    expect(stderr.split('\n')).toEqual(expect.arrayContaining(['[0] error 0', '[1] error 1']));
  });

  test('--hostfile gives a rank for each slot, and --cpu-prof a profile of each', async () => {
    const cwd = projectWith({ hosts: '# here\nlocalhost slots=2\nlocalhost\n' });
    const args = ['--hostfile', 'hosts', '--cpu-prof=out', DEBUGGED];
    expect(await succeed([...run, ...args], { cwd })).toBe('total 123\n');
    const files = readdirSync(join(cwd, 'out'));
    expect(files).toEqual([0, 1, 2].map((rank) => `rank-${rank}.cpuprofile`));
    for (const file of files) {
      const { nodes } = JSON.parse(
        readFileSync(join(cwd, 'out', file), 'utf8'),
      ) as Profiler.Profile;
      expect(nodes.map(({ callFrame }) => callFrame.functionName)).toContain('workOfRank');
    }
  });

  test("Node's debugger attaches to rank 1 and reads a variable, while the others wait", async () => {
    const job = start([...run, '-n', '3', '--inspect-rank', '1', '--inspect-port', '0', DEBUGGED]);
    onTestFinished(() => void job.child.kill());
    const [, address] = await reader(job.child.stderr)(/ws:\/\/(127\.0\.0\.1:\d+)\//);
    const client = start([process.execPath, 'inspect', address]);
    onTestFinished(() => void client.child.kill());
    const hear = reader(client.child.stdout);
    await hear(/break in .*debugged.program.js:11[^]*debug> /);
    client.child.stdin.write('cont\n');
    await hear(/break in .*debugged.program.js:6[^]*debug> /);
    client.child.stdin.write('exec `secret is ${secret}`\n');
    expect((await hear(/secret is (\d+)/))[1]).toBe('41');
    client.child.stdin.end();
    const { code, stdout, stderr } = await job.outcome;
    expect({ code, stdout }).toEqual({ code: 0, stdout: 'total 123\n' });
    expect(stderr.match(/Debugger listening/g)).toHaveLength(1);
  });
});

test('a port that is taken ends the job, and says so', async () => {
  const server = createServer().listen(0, '127.0.0.1');
  onTestFinished(() => void server.close());
  await once(server, 'listening');
  const port = `${(server.address() as AddressInfo).port}`;
  const args = ['--mpi', mpis[0].launcher, '-n', '2', '--inspect-rank=1', '--inspect-port', port];
  const { code, stderr } = await attempt([...CLI, 'run', ...args, DEBUGGED]);
  expect(code).toBeGreaterThan(0);
  expect(stderr).toContain(`can't listen on port ${port}`);
});

test('tags are found wherever the chunks are cut', async () => {
  const marked = '<0>a<1>b\n<0>c\nlauncher\n<1>d\xffe\xff<0>f';
  for (let cut = 0; cut <= marked.length; cut++) {
    const chunks = [marked.slice(0, cut), marked.slice(cut)].map((s) => Buffer.from(s, 'latin1'));
    const lines = await text(Readable.from(chunks).pipe(taggedLines(/<(\d)>/, true)));
    expect(lines).toBe('[1] b\n[0] ac\nlauncher\n[1] d\n[1] e\n[0] f\n');
  }
});

test.each(['localhost', '127.0.0.1', hostname().split('.')[0]])(
  'Open MPI 4 is told the place of each rank when its own host, %s, is not first',
  (own) => {
    const dialect = dialectOf({ ...mpis[0], vendor: 'openmpi', version: '4.1.4' });
    const placing = (file: string) =>
      dialect.placing(parseHostFile(file, 'file'), String).join(' ');
    expect(placing(`far.invalid\n${own}:2`)).toBe(`--host far,${own},${own} --map-by seq`);
    expect(placing(`${own}:2\nfar.invalid`)).toBe(`--host ${own}:2,far.invalid:1 --map-by slot`);
  },
);

test("a host file may be in any launcher's spelling, and ranks fill its hosts in order", () => {
  const hosts = parseHostFile('a:2 # two\r\n\n b slots = 3\nc\nc\n', 'file');
  const shares = (ranks: number) => shareOut(hosts, ranks).map((h) => `${h.name}:${h.slots}`);
  expect(shares(7)).toEqual(['a:2', 'b:3', 'c:2']);
  expect(shares(3)).toEqual(['a:2', 'b:1']);
  expect(shares(10)).toEqual(['a:4', 'b:4', 'c:2']);
  expect(() => parseHostFile('a\nb:0\n', 'file')).toThrow(/file:2: 'b:0' is none of/);
  expect(() => parseHostFile('# none\n', 'file')).toThrow(/file names no host/);
});

test.each([
  [['--hosts=-x:1'], "'-x:1' is none of"],
  [['--hosts', 'localhost', '--hostfile', 'hosts'], 'not both'],
  [['--hostfile', 'absent'], '--hostfile: ENOENT'],
  [['-n', '2', '--inspect-rank', '2'], "from 0 to 1, not '2'"],
  [['--inspect-port', '1'], 'needs --inspect-rank'],
])('a bad command line ends with code 2 and says: $1', async (args, message) => {
  const { code, stderr } = await attempt([...CLI, 'run', '--dry-run', ...args, NOISY]);
  expect(code).toBe(2);
  expect(stderr).toContain(message);
});

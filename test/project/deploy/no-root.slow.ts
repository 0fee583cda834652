// A fresh clone of the last commit, in the hands of a user who can install nothing.
import { existsSync, readdirSync, realpathSync, writeFileSync } from 'node:fs';
import { machine } from 'node:os';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { attempt, succeed } from '../../support/commands.js';
import { pathOf } from '../../support/index.js';
import { BUILD_TIMEOUT } from './installed.js';
import { expectSerialAnswer, SOLVER_ARGS, temporaryFolder } from './support.js';

const FOLDERS = ['/usr/bin', `/usr/lib/${machine()}-linux-gnu`];
const MPI_AND_SUDO = /^(mpi(cc|exec|run)|libmpi(ch)?\.so|sudo$)/;
const BUILD_TOOLS = /^(g\+\+|make|python3)$/;

function filesLike(patterns: RegExp[]): string[] {
  const files = FOLDERS.flatMap((folder) =>
    readdirSync(folder)
      .filter((name) => patterns.some((pattern) => pattern.test(name)))
      .map((name) => join(folder, name)),
  );
  return [...new Set(files.filter(existsSync).map((file) => realpathSync(file)))];
}

describe.each([
  ['no MPI', [MPI_AND_SUDO]],
  ['no MPI, compiler, make or Python', [MPI_AND_SUDO, BUILD_TOOLS]],
])('with %s', (_, hidden) => {
  const home = temporaryFolder();
  const cwd = join(home, 'a clone');
  const script = pathOf('test/project/deploy/as-nobody.sh');
  const env = {
    HOME: home,
    PATH: `/usr/bin:/bin:${dirname(process.execPath)}`,
    XDG_CACHE_HOME: '',
  };
  // npm passes its settings, the place of root's cache among them, to what it runs.
  const unset = Object.keys(process.env)
    .filter((name) => /^npm_/i.test(name))
    .flatMap((name) => ['-u', name]);
  const asNobody = ['unshare', '--mount', script, ...filesLike(hidden), '--', 'env', ...unset];

  test(
    'npm start runs the solver, with a line for each step',
    { timeout: BUILD_TIMEOUT },
    async () => {
      await succeed(['git', 'clone', '--quiet', pathOf('.'), cwd]);
      await succeed(['chown', '-R', '65534:65534', home]);
      const start = [...asNobody, 'npm', 'start', '--silent', '--', ...SOLVER_ARGS];
      const { code, stdout, stderr } = await attempt(start, { cwd, env, timeout: BUILD_TIMEOUT });
      expect(code, stderr).toBe(0);
      await expectSerialAnswer(stdout, 16);
      const beforeSolving = stderr.split(/^solving /m)[0];
      expect(beforeSolving.trim().split('\n')).toEqual(
        [/Installing PyPI's mpich/, /npm dependencies/, /^Building/, /^Compiling/].map((line) =>
          expect.stringMatching(line),
        ),
      );
    },
  );

  test('doctor, runRanks and init() find that MPI', async () => {
    const library = join(home, `.cache/node-mpi/mpi-linux-${process.arch}/lib/libmpi.so.12`);
    const node = (...args: string[]) => succeed([...asNobody, 'node', ...args], { cwd, env });
    expect(await node('dist/lib/cli.js', 'doctor')).toContain(`a two-rank job ran on ${library}`);
    writeFileSync(
      join(cwd, 'app.js'),
      "import { init, library } from 'node-mpi'; console.log(init().size, library().path);",
    );
    expect(await node('app.js')).toBe(`1 ${library}\n`);
    const job =
      "require('node-mpi/testing').runRanks('app.js', { ranks: 2 }).then((job) => console.log(job.stdout))";
    expect(await node('-e', job)).toContain(`2 ${library}`);
  });
});

// Processes started by hand, each of which init() has to refuse with the remedy.
import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { findAddon } from '../../lib/loader/addons.js';
import { LOCAL_ENVIRONMENT, mpis, pathOf } from '../support/index.js';

const scratch = mkdtempSync(join(tmpdir(), 'node-mpi-loader-'));
afterAll(() => rmSync(scratch, { recursive: true }));

function run(code, env, root = pathOf('')) {
  const script = `const mpi = require(${JSON.stringify(join(root, 'dist/lib/index.js'))}); ${code}`;
  const { stdout, stderr, status } = spawnSync(process.execPath, ['-e', script], {
    env: { ...LOCAL_ENVIRONMENT, ...process.env, NODE_MPI_LIBRARY: mpis[0].library, ...env },
    encoding: 'utf8',
    timeout: 90_000,
  });
  expect(status, stderr).toBe(0);
  return stdout.trim();
}

function refusal(env, root?) {
  return run(
    'try { mpi.init(); } catch (e) { console.log(`${e.name}: ${e.message}`); }',
    env,
    root,
  );
}

/** A copy of the package with only the given addons, in the given folder. */
function packageWith(name, addons, folder = 'build/native') {
  const root = join(scratch, name);
  for (const file of ['index.js', 'package.json']) {
    cpSync(pathOf(`dist/lib/${file}`), join(root, 'dist/lib', file));
  }
  mkdirSync(join(root, folder), { recursive: true });
  for (const addon of addons) symlinkSync(findAddon(addon), join(root, folder, `${addon}.node`));
  return root;
}

const OWN_ADDONS = { NODE_MPI_ADDONS: '' };

test('importing loads no addon and no library', () => {
  const maps = run("console.log(require('fs').readFileSync('/proc/self/maps', 'utf8'))", {});
  expect(maps).toContain('[stack]');
  expect(maps).not.toMatch(/\.node$|libmpi/m);
});

test.each([
  ['loader', []],
  [mpis[0].addon, ['loader']],
])('without %s.node, the message gives the command that builds it', (missing, present) => {
  expect(refusal(OWN_ADDONS, packageWith(`no-${missing}`, present))).toMatch(
    new RegExp(`^MpiError: init: node-mpi has no ${missing}.node .*: npx node-mpi build$`),
  );
});

test('a local build wins over a packed binary, and one that does not load is to be rebuilt', () => {
  const root = packageWith('stale', ['loader', mpis[0].addon], `prebuilds/linux-${process.arch}`);
  expect(run('console.log(mpi.supports("MPI_Abort"))', OWN_ADDONS, root)).toBe('true');
  mkdirSync(join(root, 'build/native'), { recursive: true });
  writeFileSync(join(root, 'build/native/loader.node'), '');
  expect(refusal(OWN_ADDONS, root)).toMatch(/loader.node does not load.*npx node-mpi build$/);
});

test('NODE_MPI_ADDONS names the folder of the addons', () => {
  const env = { NODE_MPI_ADDONS: join(findAddon(mpis[0].addon), '..') };
  expect(run('console.log(mpi.supports("MPI_Abort"))', env, packageWith('bare', []))).toBe('true');
});

test('without a usable MPI, the message says how to get one', () => {
  const root = packageWith('no-mpi', ['loader']);
  // Empty files hide the system's libraries from the dynamic linker.
  for (const name of ['libmpi.so.12', 'libmpich.so.12', 'libmpi.so.40']) {
    writeFileSync(join(root, name), '');
  }
  expect(refusal({ ...OWN_ADDONS, NODE_MPI_LIBRARY: '', LD_LIBRARY_PATH: root }, root)).toMatch(
    /no MPI library was found.*file too short.*apt install mpich.*NODE_MPI_LIBRARY/,
  );
});

test.each([
  ['NODE_MPI_LIBRARY', 'libm.so.6', /neither MPICH's ABI nor Open MPI's.*libmpi.so.12/],
  ['NODE_MPI_LIBRARY', '/no/libmpi.so', /No such file/],
  ['NODE_MPI_ADDONS', '/no/folder', /no loader.node/],
  ['NODE_MPI_YIELD', 'yes', /1 or 0/],
  ['NODE_MPI_HUGE_PAGES', 'off', /1 or 0/],
  ['NODE_MPI_CHECK', 'true', /1 or 0/],
  ['NODE_MPI_TRACE', '1', /\.json/],
  ['NODE_MPI_TRACE', '/no/trace.json', /can't be written/],
])('%s=%s is an error that names the variable', (name, value, remedy) => {
  const message = refusal({ [name]: value });
  expect(message).toContain(`MpiError: init: ${name} is '${value}'`);
  expect(message).toMatch(remedy);
});

test.each(mpis)("an srun without the library's PMI names --mpi ($name)", ({ abi, library }) => {
  const step = { SLURM_STEP_NUM_TASKS: '4', SLURM_STEP_TASKS_PER_NODE: '1(x4)', SLURM_NODEID: '0' };
  const [plugin, otherPmi] = abi === 'mpich' ? ['pmi2', 'PMIX_RANK'] : ['pmix', 'PMI_RANK'];
  for (const offered of [{}, { [otherPmi]: '0' }]) {
    expect(refusal({ ...step, ...offered, NODE_MPI_LIBRARY: library })).toContain(
      `srun --mpi=${plugin}`,
    );
  }
});

test.each(mpis)('a Slurm step of one task needs no PMI ($name)', ({ library }) => {
  const step = {
    SLURM_JOBID: '7',
    SLURM_NODELIST: 'localhost',
    SLURM_STEP_ID: '0',
    SLURM_STEP_NUM_TASKS: '1',
    NODE_MPI_LIBRARY: library,
  };
  expect(run('console.log(mpi.init().size, process.env.SLURM_STEP_ID)', step)).toBe('1 0');
});

import { describe, expect, test } from 'vitest';
import { selectInstallation } from '../../lib/jobs/installations.js';
import { parseBanner } from '../../lib/loader/distributions.js';
import { isOneOf, mpis, runProgram } from '../support/index.js';

test.each([
  ['HYDRA build details:\n    Version:      4.0.2\n    Release Date: x', 'mpich', '4.0.2'],
  ['mpiexec (OpenRTE) 4.1.4\n\nReport bugs', 'openmpi', '4.1.4'],
  ['mpirun (Open MPI) 5.0.8\n', 'openmpi', '5.0.8'],
  ['Intel(R) MPI Library for Linux* OS, Version 2021.13 Build 20240701', 'intel', '2021.13'],
])('the banner %j gives its vendor and version', (banner, vendor, version) => {
  expect(parseBanner(banner)).toEqual({ vendor, version });
});

describe.each(mpis)('$name', (mpi) => {
  test.skipIf(mpi.mpicc === null)('its compiler and library belong to its launcher', async () => {
    const { stdout } = await runProgram(mpi, new URL('identify.c', import.meta.url), { ranks: 2 });
    expect(stdout).toMatch(/^2 ranks of /);
    expect(stdout).toContain(mpi.version);
  });

  test('NODE_MPI_LIBRARY selects the launcher of that library', () => {
    const env = { ...process.env, NODE_MPI_LIBRARY: mpi.library ?? '' };
    expect(selectInstallation(undefined, env)).toMatchObject({
      vendor: mpi.vendor,
      version: mpi.version,
    });
  });

  test('versions are compared as numbers', () => {
    const newer = { ...mpi, version: '4.10.0' };
    expect(isOneOf(newer, { vendor: mpi.vendor, from: '4.9', before: '5' })).toBe(true);
    expect(isOneOf(newer, { vendor: mpi.vendor, before: '4.10' })).toBe(false);
  });
});

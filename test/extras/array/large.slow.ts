import { mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { mpis, runProgram } from '../../support/index.js';

const program = new URL('large.program.ts', import.meta.url);

test.for(mpis)(
  '$name saves 4 GiB on 2 ranks and loads it on 3, in 1.2 times a block',
  { timeout: 0 },
  async (mpi) => {
    const folder = mkdtempSync(join(tmpdir(), 'large-array-'));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    const path = join(folder, 'large.npy');
    for (const [task, ranks] of Object.entries({ save: 2, load: 3 })) {
      const job = await runProgram(mpi, program, { ranks, args: [task, path], timeout: 600_000 });
      expect(job.code, job.stderr).toBe(0);
      const shares = JSON.parse(job.stdout);
      console.log(
        `${mpi.name}, ${task}: peak memory over block, ${shares.map((x) => x.toFixed(3))}`,
      );
      expect(shares).toHaveLength(ranks);
      expect(Math.max(...shares)).toBeLessThanOrEqual(1.2);
      expect(statSync(path).size).toBe(128 + 2 ** 32);
    }
  },
);

/** Loaded into every rank: `node --cpu-prof`, which can't put a rank into its file's name. */
import { mkdirSync, writeFileSync } from 'node:fs';
import { Session } from 'node:inspector';
import { join } from 'node:path';
import { launchedRank, takeSetting } from '../launched-rank.js';
import { PROFILE_VARIABLE } from '../rank-tools.js';

function profileInto(folder: string): void {
  mkdirSync(folder, { recursive: true });
  const file = join(folder, `rank-${launchedRank()}.cpuprofile`);
  // A session with its own thread answers at once.
  const session = new Session();
  session.connect();
  session.post('Profiler.enable');
  session.post('Profiler.start');
  process.on('exit', () => {
    session.post('Profiler.stop', (error, result) => {
      try {
        if (error) throw error;
        writeFileSync(file, JSON.stringify(result.profile));
      } catch (cause) {
        console.error(`node-mpi: ${file} was not written: ${(cause as Error).message}`);
        process.exitCode ||= 1;
      }
    });
    session.disconnect();
  });
}

const folder = takeSetting(PROFILE_VARIABLE);
if (folder !== undefined) profileInto(folder);

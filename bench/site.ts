import { join } from 'node:path';
import type { Installation } from '../lib/jobs/installations.js';
import { runJob } from '../lib/testing/job.js';
import { root } from '../scripts/addons.js';
import { buildC, pythonCommand, type CProgram, type Python } from './peers.js';

export interface SiteOptions {
  ranks: number;
  /** A command to start jobs with in place of the MPI's own, such as `srun`. */
  launcher: string | null;
  launcherArgs: string[];
  python: Python | null;
  node: { executable: string; version: string };
  /** Whether a loop's C time comes from within the Node job, and not from a job of its own. */
  paired: boolean;
}

const JOB_LIMIT_MS = 15 * 60_000;
const VENDOR_NAMES = { mpich: 'MPICH', openmpi: 'Open MPI', intel: 'Intel MPI' };

/** One MPI and one Node, with the commands that run each language's programs there. */
export class Site {
  readonly name: string;

  constructor(
    readonly mpi: Installation,
    readonly options: SiteOptions,
  ) {
    this.name = `${VENDOR_NAMES[mpi.vendor]} ${mpi.version}, Node ${options.node.version}`;
  }

  c(program: CProgram): string {
    return buildC(this.mpi, program);
  }

  /** `program` is a path under dist/. */
  node(program: string, ...args: string[]): string[] {
    return [this.options.node.executable, join(root, 'dist', program), ...args];
  }

  /** `program` is a file in bench/python/. Null when mpi4py is skipped. */
  python(program: string, ...args: string[]): string[] | null {
    const { python } = this.options;
    const path = join(root, 'bench/python', program);
    return python && [...pythonCommand(this.mpi, python), path, ...args];
  }

  /** Runs `command` on every rank, bound as the launcher sees fit. Gives the JSON lines printed. */
  async launch<Line>(command: string[], ranks = this.options.ranks): Promise<Line[]> {
    const { launcher, launcherArgs } = this.options;
    // A foreign launcher is started like MPICH's, which needs no flags of its own.
    const mpi = launcher === null ? this.mpi : { ...this.mpi, vendor: 'mpich' as const, launcher };
    const { code, stdout, stderr, timedOut } = await runJob(mpi, [{ ranks, command }], {
      launcherArgs,
      unbound: false,
      timeout: JOB_LIMIT_MS,
    });
    if (code !== 0) {
      const ending = timedOut ? 'ran out of time' : `ended with code ${code}`;
      throw new Error(`A job on ${this.name} ${ending}: ${command.join(' ')}\n${stdout}${stderr}`);
    }
    const lines = stdout.split('\n').filter((line) => /^(\{"|\[\d)/.test(line));
    return lines.map((line) => JSON.parse(line) as Line);
  }
}

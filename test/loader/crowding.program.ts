// Run on one core. The argument is a process that may run on several.
import { cpus } from 'node:os';
import { shouldYield } from '../../lib/loader/cores.js';
import { detectLauncher } from '../../lib/loader/launcher.js';

function yields(ranks: number, pid?: number): boolean {
  const step = { SLURM_STEP_NUM_TASKS: `${ranks}`, SLURM_STEP_TASKS_PER_NODE: `${ranks}` };
  return shouldYield(detectLauncher(step), pid === undefined ? null : { pid, executable: null });
}

const answers = {
  daemonUnseen: yields(2),
  daemonUnbound: yields(2, Number(process.argv[2])),
  daemonBoundToo: yields(2, process.pid),
  moreThanTheMachineHas: yields(cpus().length + 1),
};
process.env['SLURM_CPUS_ON_NODE'] = '1';
console.log(JSON.stringify({ ...answers, moreThanSlurmGave: yields(2) }));

import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { bundle, runProgram } from '../../support/index.js';

const program = new URL('mistake.program.ts', import.meta.url);

/** `file:line:` for each marked line of the mistake. */
function markedLines(file: string, name: string): string[] {
  const lines = readFileSync(new URL(file, import.meta.url), 'utf8').split('\n');
  const first = lines.findIndex((line) => line.includes(`'${name}'`));
  const last = lines.indexOf('  },', first);
  return lines.flatMap((line, index) =>
    index > first && index < last && line.endsWith('// shown') ? [`${file}:${index + 1}:`] : [],
  );
}

export const mistakes = JSON.parse(
  execFileSync(process.execPath, [bundle(program)], { encoding: 'utf8' }),
).map(({ file, name, ranks, report }) => ({
  name,
  ranks,
  report: new RegExp(report, 's'),
  lines: markedLines(file, name),
}));

export function runMistake(mpi, { name, ranks }) {
  return runProgram(mpi, program, {
    ranks,
    args: [name],
    env: { NODE_MPI_CHECK: '1' },
    timeout: 45_000,
  });
}

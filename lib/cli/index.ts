#!/usr/bin/env node
/** The `node-mpi` command. It starts jobs and is never a rank, so it loads no MPI. */
import { join } from 'node:path';
import { doctor } from './doctor.js';
import { runInForeground } from './foreground.js';
import { packageRoot, packageVersion } from './package.js';
import { run } from './run.js';
import { test } from './test.js';
import { isUsageError, UsageError } from './usage.js';

const USAGE = `Usage: node-mpi COMMAND [options]

  run -n 4 app.js   start a JavaScript or TypeScript program on several ranks
  test -n 1,2,4     run test files, each case on every rank
  doctor            check the MPIs here, and run a two-rank job on each
  build             compile the addon for the MPIs here
  install-mpi       put an MPI in your cache, for a machine that has none

  --help            this text; after a command, that command's options
  --version         the version of node-mpi`;

function runScript(name: string, args: string[]): Promise<number> {
  return runInForeground(process.execPath, [join(packageRoot, 'scripts', name), ...args]);
}

async function main([command, ...args]: string[]): Promise<number> {
  switch (command) {
    case 'run':
      return run(args);
    case 'test':
      return test(args);
    case 'doctor':
      return doctor(args);
    case 'build':
      return runScript('build-native.js', args);
    case 'install-mpi':
      return runScript('install-mpi.js', args);
    case '--version':
    case '-v':
      console.log(packageVersion());
      return 0;
    case '--help':
    case '-h':
    case 'help':
      console.log(USAGE);
      return 0;
    case undefined:
      throw new UsageError(`a command is needed.\n\n${USAGE}`);
    default:
      throw new UsageError(`there is no command '${command}'.\n\n${USAGE}`);
  }
}

main(process.argv.slice(2)).then(
  (code) => (process.exitCode = code),
  (error: Error) => {
    console.error(`node-mpi: ${error.message}`);
    process.exitCode = isUsageError(error) ? 2 : 1;
  },
);

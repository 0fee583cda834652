// Stands for a test runner that is killed while its job runs.
import { runRanks } from 'node-mpi/testing';

const [mpi, file] = process.argv.slice(2);
const program = new URL('report.program.js', import.meta.url);
await runRanks(program, { mpi, ranks: 2, args: ['hang', file], timeout: 120_000 });

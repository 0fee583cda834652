/** Loaded into every rank: does for one of them what `node --inspect-brk` does. */
import { writeSync } from 'node:fs';
import inspector from 'node:inspector';
import { hostname } from 'node:os';
import { pathToFileURL } from 'node:url';
import { greetLauncher } from '../../loader/pmi.js';
import { launchedRank, takeSetting } from '../launched-rank.js';
import { INSPECT_VARIABLE } from '../rank-tools.js';

/** Whoever reaches the inspector can run any code. */
const LOOPBACK = '127.0.0.1';

/** The session that sets the breakpoint leaves once it is hit, and the user's debugger keeps the pause. */
function breakAtStart(program: string): void {
  const names = [program, pathToFileURL(program).href];
  const session = new inspector.Session();
  session.connect();
  session.on('Debugger.scriptParsed', ({ params: { scriptId, url } }) => {
    if (!names.includes(url)) return;
    const start = { scriptId, lineNumber: 0, columnNumber: 0 };
    const range = { start, restrictToFunction: true };
    session.post('Debugger.getPossibleBreakpoints', range, (_error, found) => {
      const { locations = [] } = (found ?? {}) as { locations?: inspector.Debugger.Location[] };
      const location = locations[0] ?? start;
      session.post('Debugger.setBreakpoint', { location });
    });
  });
  session.on('Debugger.paused', () => session.disconnect());
  session.post('Debugger.enable');
}

function waitForDebugger(rank: number, port: number, program: string): void {
  const who = `node-mpi: rank ${rank} on ${hostname()}`;
  inspector.open(port, LOOPBACK);
  if (inspector.url() === undefined) {
    writeSync(2, `${who} can't listen on port ${port}. Choose another with --inspect-port.\n`);
    // Ahead of `init()`, some launchers end the job only for a signal, and Intel's only if greeted.
    greetLauncher();
    process.kill(process.pid, 'SIGKILL');
  }
  writeSync(2, `${who} waits for a debugger.\n`);
  inspector.waitForDebugger();
  breakAtStart(program);
}

const [, rank, port, program] =
  /^(\d+),(\d+),(.*)/s.exec(takeSetting(INSPECT_VARIABLE) ?? '') ?? [];
if (Number(rank) === launchedRank()) waitForDebugger(Number(rank), Number(port), program);

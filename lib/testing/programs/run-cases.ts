/** The program of each rank in a job of tests. It loads the test file, and runs the planned cases. */
import { readFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { inspect } from 'node:util';
import { init, type Intracomm } from '../../index.js';
import { launchedRank } from '../../jobs/launched-rank.js';
import { openRegistry, type Case, type TestContext } from '../cases/declare.js';
import { isSelected, jobPaths, runsAt, STACK_VARIABLE, type Plan } from '../cases/protocol.js';
import { Reporter } from '../cases/reporter.js';
import { placeInOutermostFile } from '../cases/stacks.js';

/** How long a timer or a server that a case left behind may keep the job from ending. */
const LINGER_MS = 1000;

// Taken before a test can replace them with fakes.
const { setImmediate, setTimeout } = globalThis;

const paths = jobPaths(process.argv[2]);
const plan = JSON.parse(readFileSync(paths.plan, 'utf8')) as Plan;
const rank = plan.isListing ? 0 : launchedRank();
const reporter = new Reporter(paths, rank);
let isFinished = false;

class Skip extends Error {}

const context: TestContext = {
  directory: paths.scratch,
  skip(reason = '') {
    throw new Skip(reason);
  },
  note: (text) => reporter.note(String(text)),
};

function describeThrown(thrown: unknown): string {
  return `${thrown instanceof Error ? '' : 'threw '}${inspect(thrown, { depth: 4 })}`;
}

function fail(detail: string): never {
  if (!plan.isListing) reporter.fail(detail);
  isFinished = true;
  reporter.record({ event: 'failed', detail });
  return process.exit(1);
}

/** Makes a failure of each way of leaving that goes past the `catch` round a case. */
function watchForEscapes(): void {
  process.on('uncaughtExceptionMonitor', (error) => {
    const isHandled =
      process.listenerCount('uncaughtException') > 0 ||
      process.hasUncaughtExceptionCaptureCallback();
    if (!isHandled) fail(describeThrown(error));
  });
  process.on('exit', (code) => {
    if (isFinished) return;
    Error.stackTraceLimit = 30;
    const { stack = '' } = new Error();
    if (!/\bprocess\.exit\b/.test(stack)) fail('awaits a promise that nothing is left to settle');
    fail(stack.replace(/^.*/, `called process.exit(${code})`));
  });
}

async function loadCases(): Promise<Case[]> {
  const registry = openRegistry();
  process.argv = [process.argv[0], plan.file];
  await import(pathToFileURL(plan.file).href);
  registry.isOpen = false;
  const cases = [...registry.cases.values()];
  const declared = cases.map(({ origin, ...rest }) => ({
    ...rest,
    // A runner that names the cases has had them listed.
    place: rank === 0 && !plan.only ? placeInOutermostFile(origin.stack ?? '') : undefined,
  }));
  reporter.record({ event: 'declared', cases: declared });
  return cases;
}

/** `fence` is not the world, where a barrier of the case's own could match the ones here. */
async function runCase({ name, body }: Case, world: Intracomm, fence: Intracomm): Promise<void> {
  reporter.note('');
  reporter.record({ event: 'started', name });
  try {
    await body(world, context);
  } catch (error) {
    if (!(error instanceof Skip)) throw error;
    reporter.record({ event: 'skipped', detail: error.message });
  }
  // A promise that the case left rejected is reported once the event loop has turned.
  await new Promise((resolve) => setImmediate(resolve));
  reporter.record({ event: 'returned' });
  fence.barrier();
  // One probe need not find a message that has arrived: Intel MPI looks first, and then polls.
  const stray = world.iprobe() ?? world.iprobe() ?? world.iprobe();
  if (stray !== null) fail(`never received a message from rank ${stray.source}, tag ${stray.tag}`);
  fence.barrier();
}

async function runCases(cases: readonly Case[]): Promise<void> {
  const world = init();
  Reflect.deleteProperty(process.env, STACK_VARIABLE);
  const fence = world.dup();
  fence.setName('the end of the case');
  // Each rank has declared its cases by now, and the runner compares them before it trusts a result.
  fence.barrier();
  for (const each of cases) {
    if (isSelected(each, plan) && runsAt(each, world.size)) await runCase(each, world, fence);
  }
  fence.free();
}

async function main(): Promise<void> {
  watchForEscapes();
  if (plan.isListing) {
    await loadCases();
    isFinished = true;
    process.exit(0);
  }
  process.env[STACK_VARIABLE] = paths.stack(rank);
  await reporter.connect();
  await runCases(await loadCases());
  isFinished = true;
  reporter.record({ event: 'finished' });
  setTimeout(() => process.exit(), LINGER_MS).unref();
}

main().catch((error: unknown) => fail(describeThrown(error)));

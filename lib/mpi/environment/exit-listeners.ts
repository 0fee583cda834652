/** Runs code before and after the user's exit listeners, for which no runtime has an event. */
import { RUNTIME } from '../../core/host.js';
import type { Callee } from './failure.js';

/** Each step gets the function that the runtime called, where a stack should be cut. */
export interface ExitSteps {
  before(code: unknown, callee: Callee): void;
  /** May come twice: a listener can call `process.exit()`. */
  after(code: unknown, callee: Callee): void;
  /** A listener for `exit` or `uncaughtException` has thrown, and no other event will follow. */
  threw(error: unknown): never;
}

type Method = (this: unknown, ...args: unknown[]) => unknown;

function wrap(host: object, name: string, make: (original: Method) => Method): void {
  Reflect.set(host, name, make(Reflect.get(host, name) as Method));
}

function surroundEmit(host: NodeJS.Process, steps: ExitSteps): void {
  wrap(host, 'emit', (emit) => {
    return function emitAndConclude(event, ...args) {
      if (event !== 'exit' && event !== 'uncaughtException') return emit.call(this, event, ...args);
      if (event === 'exit') steps.before(args[0], emitAndConclude);
      let heard: unknown;
      try {
        heard = emit.call(this, event, ...args);
      } catch (error) {
        steps.threw(error);
      }
      if (event === 'exit') steps.after(host.exitCode, emitAndConclude);
      return heard;
    };
  });
}

/** Bun calls the listeners without `emit`, so one of ours is kept at each end of the list. */
function surroundList(host: NodeJS.Process, steps: ExitSteps): void {
  const first = (code: number): void => {
    steps.before(code, first);
  };
  const last = (): void => {
    steps.after(host.exitCode, last);
  };
  const [prepend, append] = [host.prependListener.bind(host), host.on.bind(host)];
  const arrange = (): void => {
    host.off('exit', first).off('exit', last);
    prepend('exit', first);
    append('exit', last);
  };
  for (const name of ['on', 'once', 'addListener', 'prependListener', 'prependOnceListener']) {
    wrap(host, name, (add) => {
      return function addAndArrange(event, listener) {
        const result = add.call(this, event, listener);
        if (event === 'exit') arrange();
        return result;
      };
    });
  }
  arrange();
}

/** `Deno.exit()` passes the listeners of `process` by. */
function followDenoExit(host: NodeJS.Process): void {
  const deno = Reflect.get(globalThis, 'Deno') as object;
  let leaving = false;
  host.prependListener('exit', () => (leaving = true));
  wrap(deno, 'exit', (exit) => (code) => (leaving ? exit(code) : host.exit(code as number)));
}

export function surroundExitListeners(host: NodeJS.Process, steps: ExitSteps): void {
  if (RUNTIME === 'bun') surroundList(host, steps);
  else surroundEmit(host, steps);
  if (RUNTIME === 'deno') followDenoExit(host);

  // Reached without an end to the event when an exit listener calls process.exit().
  wrap(host, 'reallyExit', (reallyExit) => {
    return function concludeAndExit(code) {
      steps.after(code, concludeAndExit);
      return reallyExit.call(this, code);
    };
  });
}

/** Tells checked mode and tracing which method of the user's the MPI calls under way belong to. */
import { channel } from 'node:diagnostics_channel';

/** Gets the name of a method when it is entered, and null when it is left. */
const calls = channel('node-mpi:call');

type Method = (...args: unknown[]) => unknown;

function announced(name: string, method: Method, self: unknown, args: unknown[]): unknown {
  calls.publish(name);
  try {
    return method.apply(self, args);
  } finally {
    calls.publish(null);
  }
}

/** Runs `step` as a part of the call `name`. */
export function announcing<T>(name: string, step: () => T): T {
  return announced(name, step, undefined, []) as T;
}

/** Has these methods of `owner` announce themselves as `prefix.method`, while a tool listens. */
export function announce<T extends object>(
  owner: T,
  prefix: string,
  methods: readonly (keyof T & string)[],
): void {
  for (const key of methods) {
    const [name, method] = [`${prefix}.${key}`, owner[key] as Method];
    const { [key]: value } = {
      [key](this: unknown, ...args: unknown[]) {
        return calls.hasSubscribers
          ? announced(name, method, this, args)
          : method.apply(this, args);
      },
    };
    Object.defineProperty(owner, key, { value });
  }
}

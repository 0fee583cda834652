/** What the driver asks of the programs that run loops, in all three languages, and their answer. */

/** One loop to time. A program gets each task as an argument, and prints a `Timing` line for it. */
export interface Task {
  loop: string;
  /** The C loop to time beside it. */
  reference: string;
  count: number;
  blocks: number;
  rounds: number;
  /** Iterations in a slice. At 0, node-mpi's program chooses them. */
  iterations: number;
}

/** The seconds of each round's slice. A list is empty if the program has no such loop. */
export interface Timing {
  iterations: number;
  own: number[];
  c: number[];
}

export function formatTask({ loop, reference, count, blocks, rounds, iterations }: Task): string {
  return [loop, reference, count, blocks, rounds, iterations].join(',');
}

export function parseTask(text: string): Task {
  const [loop, reference, ...numbers] = text.split(',');
  const [count, blocks, rounds, iterations] = numbers.map(Number);
  return { loop, reference, count, blocks, rounds, iterations };
}

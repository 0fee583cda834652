/** Deals the unknowns to the ranks, in the memory of the fastest kernel that each can have. */
import type { Intracomm } from 'node-mpi';
import { DistArray } from 'node-mpi/array';
import { UsageError } from '../support/index.js';
import type { Field } from './block.js';
import { fieldOf, plainKernel, type Kernel } from './kernel.js';
import { wasmKernel } from './wasm-kernel.js';

export const KERNELS = ['auto', 'wasm', 'plain'] as const;

export interface Fields {
  readonly solution: Field;
  readonly residual: Field;
  readonly direction: Field;
  readonly kernel: Kernel;
  /** Why some rank has the plain kernel though `wanted` was `auto`. */
  readonly fallback: string | undefined;
}

/** Collective. If it throws on one rank, it does on all. */
export function createFields(
  world: Intracomm,
  n: number,
  wanted: (typeof KERNELS)[number],
): Fields {
  let kernel!: Kernel;
  let fallback: string | undefined;
  const choose = (length: number) => {
    const tuned = wanted === 'plain' ? undefined : wasmKernel(length);
    if (typeof tuned === 'object') return tuned;
    if (wanted === 'wasm') throw new UsageError(`--kernel wasm can't run: ${tuned}.`);
    fallback = tuned;
    return plainKernel(length);
  };

  let made = 0;
  const allocate = (length: number) => fieldOf((kernel ??= choose(length)).memory, made++);
  const solution = DistArray.create(world, Float64Array, [n, n], { halo: 1, allocate });
  const [residual, direction] = [solution.like(), solution.like()];
  fallback = world.objects.allreduce(fallback, (first, second) => first ?? second);
  return { solution, residual, direction, kernel, fallback };
}

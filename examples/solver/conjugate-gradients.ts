import { SUM, type CartComm } from 'node-mpi';
import type { Block } from './block.js';
import { Halo } from './halo.js';
import type { Kernel } from './kernel.js';
import { fillRightHandSide } from './problem.js';

/** All that one iteration hands to the next. The numbers are the same on every rank. */
export interface State {
  iterations: number;
  /** residual · residual, over the whole grid. */
  squaredNorm: number;
  /** The same before the first iteration. */
  firstSquaredNorm: number;
  readonly solution: Float64Array;
  readonly residual: Float64Array;
  readonly direction: Float64Array;
}

/** Conjugate gradients from a first guess of zero. Every rank of the grid makes the same calls. */
export class ConjugateGradients {
  readonly state: State;
  /** The time that this rank's iterations spent in MPI, waiting included. */
  mpiSeconds = 0;
  readonly #grid: CartComm;
  readonly #kernel: Kernel;
  readonly #halo: Halo;

  constructor(grid: CartComm, block: Block, kernel: Kernel) {
    const { solution, residual, direction } = kernel;
    fillRightHandSide(block, residual);
    direction.set(residual);
    const squaredNorm = grid.allreduce(kernel.updateResidual(0), SUM);
    this.state = {
      iterations: 0,
      squaredNorm,
      firstSquaredNorm: squaredNorm,
      solution,
      residual,
      direction,
    };
    this.#grid = grid;
    this.#kernel = kernel;
    this.#halo = new Halo(grid, block, direction);
  }

  /** The residual's length, relative to the first. */
  get residual(): number {
    const { squaredNorm, firstSquaredNorm } = this.state;
    // NaN is not above any tolerance, so it would pass for convergence.
    if (Number.isNaN(squaredNorm)) throw new Error('The residual is not a number.');
    return Math.sqrt(squaredNorm / firstSquaredNorm);
  }

  /** Goes on from the fields and iterations that `load` puts into the state. */
  resume(load: (state: State) => void): void {
    load(this.state);
    this.state.squaredNorm = this.#grid.allreduce(this.#kernel.updateResidual(0), SUM);
  }

  /** One iteration: a halo exchange, two sums over all ranks and three passes over the block. */
  step(): void {
    const { state } = this;
    this.#timed(() => this.#halo.exchange());
    const alpha = state.squaredNorm / this.#sum(this.#kernel.applyStencil());
    const squaredNorm = this.#sum(this.#kernel.updateResidual(alpha));
    this.#kernel.advance(alpha, squaredNorm / state.squaredNorm);
    state.squaredNorm = squaredNorm;
    state.iterations++;
  }

  free(): void {
    this.#halo.free();
  }

  #sum(share: number): number {
    return this.#timed(() => this.#grid.allreduce(share, SUM));
  }

  #timed<T>(communicate: () => T): T {
    const start = performance.now();
    const result = communicate();
    this.mpiSeconds += (performance.now() - start) / 1000;
    return result;
  }
}

import { SUM, type Intracomm } from 'node-mpi';
import type { Fields } from './fields.js';
import type { Rectangle } from './kernel.js';
import { fillRightHandSide, misfit } from './problem.js';
import { regionsOf, type Regions } from './regions.js';

/** How far rounding may take a state from what the method keeps true of it, with much to spare. */
const RESIDUAL_DRIFT = 1e-9;
const DIRECTION_DRIFT = 1e-6;

/** Conjugate gradients from a first guess of zero. Every rank makes the same calls. */
export class ConjugateGradients {
  iterations = 0;
  /** The time that this rank's iterations spent in MPI, waiting included. */
  mpiSeconds = 0;
  readonly #world: Intracomm;
  readonly #fields: Fields;
  readonly #regions: Regions;
  /** residual · residual, before the first iteration and now. */
  readonly #firstSquaredNorm: number;
  #squaredNorm: number;
  /** This rank's share of direction · A direction. */
  #curvature: number;

  constructor(world: Intracomm, fields: Fields) {
    this.#world = world;
    this.#fields = fields;
    this.#regions = regionsOf(fields.direction);
    fillRightHandSide(fields.residual);
    this.#squaredNorm = this.#firstSquaredNorm = this.#sum(this.#updateResidual(0));
    this.#curvature = this.#applyStencilAfter((cells) => fields.kernel.advance(cells, 0, 0));
    this.mpiSeconds = 0;
  }

  /** The residual's length, relative to the first. */
  get residual(): number {
    // NaN is not above any tolerance, so it would pass for convergence.
    if (Number.isNaN(this.#squaredNorm)) throw new Error('The residual is not a number.');
    return Math.sqrt(this.#squaredNorm / this.#firstSquaredNorm);
  }

  /** Goes on from what has been put into the fields. Returns why it can't, or null. */
  resume(iterations: number): string | null {
    const { solution, residual, direction } = this.#fields;
    for (const [name, field] of Object.entries({ solution, residual, direction })) {
      if (!Number.isFinite(field.dot(field))) return `its ${name} has a NaN, or too large a number`;
    }
    if (!(misfit(this.#world, solution, residual) <= RESIDUAL_DRIFT)) {
      return 'its residual is not that of its solution';
    }
    const squaredNorm = this.#sum(this.#updateResidual(0));
    if (Math.abs(residual.dot(direction) - squaredNorm) > DIRECTION_DRIFT * squaredNorm) {
      return 'its direction does not fit its residual';
    }
    this.iterations = iterations;
    this.#squaredNorm = squaredNorm;
    this.#curvature = this.#applyStencilAfter(() => undefined);
    this.mpiSeconds = 0;
    return null;
  }

  /** One iteration: two sums over all ranks, two passes over the block and a halo exchange. */
  step(): void {
    const { kernel } = this.#fields;
    const alpha = this.#squaredNorm / this.#sum(this.#curvature);
    const squaredNorm = this.#sum(this.#updateResidual(alpha));
    const beta = squaredNorm / this.#squaredNorm;
    this.#curvature = this.#applyStencilAfter((cells) => kernel.advance(cells, alpha, beta));
    this.#squaredNorm = squaredNorm;
    this.iterations++;
  }

  /**
   * Has `update` change the direction, and applies the stencil to that, in one pass. The rim goes
   * first, so that it travels while the interior is worked on.
   */
  #applyStencilAfter(update: (cells: Rectangle) => void): number {
    const { kernel, direction } = this.#fields;
    const { rim, bands } = this.#regions;
    let share = 0;
    rim.forEach(update);
    const exchange = this.#timed(() => direction.iexchange());
    // The stencil runs one band behind, on cells that are still in the cache.
    for (let k = 0; k <= bands.length; k++) {
      if (k < bands.length) update(bands[k]);
      if (k > 0) share += kernel.applyStencil(bands[k - 1]);
    }
    this.#timed(() => exchange.wait());
    for (const cells of rim) share += kernel.applyStencil(cells);
    return share;
  }

  /** From the bottom up: it begins where the other pass ended, and ends where that begins. */
  #updateResidual(alpha: number): number {
    const { kernel } = this.#fields;
    const { rim, bands } = this.#regions;
    let share = 0;
    for (const cells of rim) share += kernel.updateResidual(cells, alpha);
    for (let k = bands.length - 1; k >= 0; k--) share += kernel.updateResidual(bands[k], alpha);
    return share;
  }

  #sum(share: number): number {
    return this.#timed(() => this.#world.allreduce(share, SUM));
  }

  #timed<T>(communicate: () => T): T {
    const start = performance.now();
    const result = communicate();
    this.mpiSeconds += (performance.now() - start) / 1000;
    return result;
  }
}

/** The `Comm` class. Each chapter adds its own methods to it, in its own file. */
import { native } from '../../core/addon.js';
import { CollectiveHandle } from '../../core/collective-handle.js';
import type { Summary } from '../../core/display.js';
import { failFreed, FREED } from '../../core/handle.js';
import { infoList, type Info } from '../../core/info.js';
import { context, fail, failType } from '../../errors/errors.js';
import { detectLauncher } from '../../loader/launcher.js';
import { hasFault } from '../../vendors/index.js';
import type { Request } from '../requests/request.js';
import { adoptGroup, COMPARISONS, type Comparison, type Group } from './groups.js';

declare module '../../core/addon.js' {
  interface Addon {
    commFree(comm: number): void;
    commCompare(first: number, second: number): number;
    commGroup(comm: number): number;
    commSetInfo(comm: number, info: string[]): void;
    commGetInfo(comm: number): string[];
    tagUpperBound(): number;
    appnum(): number | null;
    universeSize(): number | null;
    wtimeIsGlobal(): number | null;
  }
}

export type Topology = 'cart' | 'graph' | 'distGraph';

/** What never changes about a communicator. */
export interface Shape {
  readonly rank: number;
  readonly size: number;
  /** How many ranks can be addressed: the size of the remote group, or else of the only one. */
  readonly peers: number;
  readonly inter: boolean;
  readonly topology: Topology | null;
  readonly indegree: number;
  readonly outdegree: number;
  readonly tagUpperBound: number;
}

/** The `id` of the result of `idup`, until its request completes. */
export const UNREADY = -2;

/** A group of processes, with a context that keeps their messages from all others. `MPI_Comm` */
export abstract class Comm extends CollectiveHandle {
  /**
   * The communicator with this Fortran handle. One that other code made is only borrowed: that code
   * must keep it alive until the result is freed, and still frees it. `MPI_Comm_f2c`
   */
  declare static readonly f2c: (handle: number) => Comm | null;

  /** @internal */ readonly shape: Shape;
  /** @internal The latest `idup`, if blocking collectives must wait for. */
  duplicating: Request | null = null;

  /** @internal */
  constructor(id: number, shape: Shape) {
    super(id);
    this.shape = shape;
  }

  /** This process's rank, from 0 to `size - 1`. `MPI_Comm_rank` */
  get rank(): number {
    return this.shapeFor('rank').rank;
  }

  /** How many processes are in the (local) group. `MPI_Comm_size` */
  get size(): number {
    return this.shapeFor('size').size;
  }

  /** Whether this is an `Intercomm`. `MPI_Comm_test_inter` */
  get isInter(): boolean {
    return this.shapeFor('isInter').inter;
  }

  /** `MPI_Topo_test` */
  get topology(): Topology | null {
    return this.shapeFor('topology').topology;
  }

  /** The largest tag, which is 32767 or more. `MPI_TAG_UB` */
  get tagUpperBound(): number {
    return this.shapeFor('tagUpperBound').tagUpperBound;
  }

  /** Which of the job's programs this process runs, from 0; `null` if not known. `MPI_APPNUM` */
  get appnum(): number | null {
    this.open('appnum');
    return native.appnum();
  }

  /** How many processes the job could usefully have in all; `null` if not known. `MPI_UNIVERSE_SIZE` */
  get universeSize(): number | null {
    this.open('universeSize');
    if (hasFault('universeSizeNeedsLauncher') && detectLauncher() === null) return null;
    return native.universeSize();
  }

  /** Whether `wtime()` reads one clock on all ranks of the world. `MPI_WTIME_IS_GLOBAL` */
  get wtimeIsGlobal(): boolean {
    this.open('wtimeIsGlobal');
    return Boolean(native.wtimeIsGlobal());
  }

  /** @internal */
  shapeFor(property: string): Shape {
    if (this.id < 0) this.open(property);
    return this.shape;
  }

  /** @internal Begins the public call `call`. */
  open(call: string): void {
    context.call = call;
    context.subject = this;
    if (this.id < 0) failUnusable(this, 'the communicator');
  }

  /** The (local) group. `MPI_Comm_group` */
  group(): Group {
    this.open('group');
    return adoptGroup(native.commGroup(this.id));
  }

  /** `MPI_Comm_compare` */
  compare(other: Comm): Comparison {
    this.open('compare');
    return COMPARISONS[native.commCompare(this.id, checkComm(other, 'other').id)];
  }

  /** @internal */
  protected writeHints(info: Info): void {
    const hints = infoList(info);
    native.commSetInfo(this.id, hints);
  }

  /** @internal */
  protected readHints(): string[] {
    return native.commGetInfo(this.id);
  }

  /** @internal */
  protected override summary(): Summary {
    const { rank, size, peers, inter } = this.shape;
    if (this.id === UNREADY) return 'not ready';
    return inter ? { rank, size, remoteSize: peers } : { rank, size };
  }

  /** Frees it. Every member must; operations under way still finish. `MPI_Comm_free` */
  override free(): void {
    super.free();
  }

  /** @internal */
  protected override checkFreeable(): void {
    this.open('free');
    if (this.id <= SELF_ID) fail('MPI_ERR_COMM', 'a predefined communicator cannot be freed.');
  }

  /** @internal */
  protected release(): void {
    this.checkFreeable();
    native.commFree(this.id);
  }
}

export const WORLD_ID = 0;
export const SELF_ID = 1;

function failUnusable(comm: Comm, name: string): never {
  if (comm.id === FREED) failFreed('MPI_ERR_COMM', name);
  return fail('MPI_ERR_COMM', `${name} is not ready. Wait for the request of idup first.`);
}

export function checkComm(comm: unknown, name: string): Comm {
  if (comm === null) fail('MPI_ERR_COMM', `${name} is null.`);
  if (!(comm instanceof Comm)) failType(name, 'a communicator', comm);
  if (comm.id < 0) failUnusable(comm, name);
  return comm;
}

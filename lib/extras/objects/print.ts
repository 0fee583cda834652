/** Output in rank order, which no launcher keeps among the ranks' own streams. */
import { Buffer } from 'node:buffer';
import { format } from 'node:util';
import { addMethods } from '../../core/mixin.js';
import '../../mpi/collectives/index.js';
import { Intracomm } from '../../mpi/communicators/intracomm.js';

class Printing {
  /**
   * Collective: rank 0 prints a line for each rank, in rank order, with that rank's `values` as
   * `console.log` would show them.
   */
  print(this: Intracomm, ...values: unknown[]): void {
    const line = Buffer.from(`${format(...values)}\n`);
    this.open('print');
    const lines = this.gatherv(line, 0)?.data;
    if (lines)
      console.log(Buffer.from(lines.buffer, lines.byteOffset, lines.length - 1).toString());
  }
}

declare module '../../mpi/communicators/intracomm.js' {
  interface Intracomm extends Printing {}
}

addMethods(Intracomm, Printing);

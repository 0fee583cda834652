import { Comm } from './comm.js';

/** A communicator over one group. */
export class Intracomm extends Comm {}

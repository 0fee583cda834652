/** The runner's end of the ranks' sockets. */
import { createServer, type Server, type Socket } from 'node:net';
import { STACK_SIGNAL } from './protocol.js';

export class Presence {
  /**
   * Launchers don't agree on how to name the rank that died, and kill the others for it. But its
   * socket closes before theirs.
   */
  firstToEnd: number | undefined;
  private readonly server: Server;
  private readonly sockets = new Set<Socket>();
  private readonly living = new Map<number, { socket: Socket; pid: number }>();

  constructor(address: string) {
    this.server = createServer((socket) => this.welcome(socket));
    // Without the sockets a report only says less.
    this.server.on('error', () => undefined).listen({ path: address, exclusive: true });
  }

  private welcome(socket: Socket): void {
    this.sockets.add(socket.on('error', () => undefined));
    socket.once('data', (greeting) => {
      const [rank, pid] = greeting.toString().split(' ').map(Number);
      if (!Number.isInteger(rank) || !(pid > 0)) return;
      this.living.set(rank, { socket, pid });
      const depart = (): void => {
        this.firstToEnd ??= rank;
        this.living.delete(rank);
      };
      socket.on('end', depart).on('error', depart);
    });
  }

  /**
   * A rank whose event loop turns answers in the journal. One inside MPI writes its stack.
   * One that is not yet past `init()` would die of the signal.
   */
  askWhere(rank: number): void {
    const { socket, pid } = this.living.get(rank) ?? {};
    if (socket === undefined || pid === undefined) return;
    socket.write('?');
    try {
      process.kill(pid, STACK_SIGNAL);
    } catch {
      // It has just ended, and so gives no answer.
    }
  }

  close(): void {
    for (const socket of this.sockets) socket.destroy();
    this.server.close();
  }
}

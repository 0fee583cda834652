/** A tool's own traffic, on a duplicate of the world that no other code sees. */
import { addon } from './core.js';

declare module '../../core/addon.js' {
  interface Addon {
    channelOpen(): number;
    channelSend(channel: number, dest: number, text: string): void;
    /** With `waiting`, a rank that finds nothing may give up its core. */
    channelReceive(channel: number, waiting: boolean): string | null;
    channelUnread(channel: number): number;
    channelClose(channel: number): void;
  }
}

/** Carries JSON values. Those from one rank arrive in order, and sending never blocks. */
export class Channel<Note> {
  readonly #id = addon.channelOpen();

  send(dest: number, note: Note): void {
    addon.channelSend(this.#id, dest, JSON.stringify(note));
  }

  poll(waiting: boolean): Note | null {
    const text = addon.channelReceive(this.#id, waiting);
    return text === null ? null : (JSON.parse(text) as Note);
  }

  receive(): Note {
    for (;;) {
      const note = this.poll(true);
      if (note !== null) return note;
    }
  }

  /** Collective: all that has been sent to this rank, and not been received. */
  drain(): Note[] {
    return Array.from({ length: addon.channelUnread(this.#id) }, () => this.receive());
  }

  /** Collective. */
  close(): void {
    this.drain();
    addon.channelClose(this.#id);
  }
}

/**
 * The parts of the core that the pool works with. Its bundle must not import them: a copy would
 * have registered classes, handles and hooks of its own.
 */
import { onFinalize } from '../../core/hooks.js';
import { onAbort } from '../../mpi/awaiting/signals.js';
import { Decoder } from './codec/decode.js';
import { encode } from './codec/encode.js';
import { toArrayBuffer } from './codec/message.js';

export type Kit = typeof KIT;

export const KIT = {
  pack: (value: unknown, name: string, trimViews: boolean): ArrayBuffer =>
    toArrayBuffer(encode(value, name, trimViews)),
  unpack: (buffer: ArrayBuffer, bytes: number): unknown => new Decoder(buffer).decode(bytes),
  onAbort,
  onFinalize,
};

import { Gunzip, Gzip } from 'fflate';
import type { Progress } from '../../core/progress';
import { checkBytes } from '../limits';

type Bytes = Uint8Array<ArrayBuffer>;

/** Deflate packs about a thousand to one at most, so a piece this size cannot overshoot the limit by much. */
const PIECE = 2 ** 15;

export async function* gzip(pieces: AsyncIterable<Bytes>): AsyncGenerator<Bytes> {
  const packed: Bytes[] = [];
  // Without a time stamp, the same table gives the same bytes.
  const stream = new Gzip({ mtime: 0 }, (piece) => packed.push(piece));
  for await (const piece of pieces) {
    stream.push(piece);
    yield* packed.splice(0);
  }
  stream.push(new Uint8Array(), true);
  yield* packed;
}

export async function gunzip(bytes: Uint8Array, progress: Progress): Promise<Uint8Array> {
  const pieces: Uint8Array[] = [];
  let size = 0;
  // Unlike the browsers' own decoder, this one reads a file of several members, as bgzip makes.
  const stream = new Gunzip((piece) => {
    checkBytes((size += piece.length), 'The file unpacks to');
    pieces.push(piece);
  });
  for (let at = 0; at < bytes.length; at += PIECE) {
    stream.push(bytes.subarray(at, at + PIECE), at + PIECE >= bytes.length);
    await progress.reach(at / bytes.length);
  }
  const whole = new Uint8Array(size);
  let at = 0;
  for (const piece of pieces) {
    whole.set(piece, at);
    at += piece.length;
  }
  return whole;
}

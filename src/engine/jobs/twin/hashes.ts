import { mix } from '../../core/random';

/** 32 bits for a stretch of text (FNV-1a, mixed). Saved generators depend on it staying as it is. */
export function hashText(text: string, salt: number = 0, from: number = 0, to: number = text.length): number {
  let bits = 0x811c9dc5 ^ salt;
  for (let at = from; at < to; at++) bits = Math.imul(bits ^ text.charCodeAt(at), 0x01000193);
  return mix(bits);
}

/**
 * A set that knows what it lacks, and only roughly what it has: it claims about a fifth of all other texts
 * too. Exact hashes would not do, since all phone numbers can be tried against them.
 */
export type Sieve = Uint8Array;

const BITS_FOR_EACH = 4;

const bitOf = (sieve: Sieve, text: string): number => hashText(text.toLowerCase()) % (8 * sieve.length);

export function makeSieve(texts: readonly string[]): Sieve {
  const sieve = new Uint8Array(Math.ceil((new Set(texts).size * BITS_FOR_EACH) / 8));
  for (const text of texts) {
    const bit = bitOf(sieve, text);
    sieve[bit >>> 3] |= 1 << (bit & 7);
  }
  return sieve;
}

export function mayHold(sieve: Sieve, text: string): boolean {
  const bit = bitOf(sieve, text);
  return Boolean(sieve[bit >>> 3] & (1 << (bit & 7)));
}

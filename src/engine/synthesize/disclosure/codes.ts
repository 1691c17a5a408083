// New codes in the shape of real ones. Each shape's codes are gone through in a scrambled order, so none
// comes twice, and none has to be remembered.
import { mix, type Random } from '../../core/random';
import { isIpAddress } from './ip-addresses';

/** The characters that may stand at each place, and how many real codes are like that. `isIp` if they are IP addresses. */
export type Shape = { places: string[]; codes: number; isIp?: boolean };

const CLASSES = ['0123456789', 'abcdefghijklmnopqrstuvwxyz', 'ABCDEFGHIJKLMNOPQRSTUVWXYZ'];
const [DIGITS, LETTERS] = CLASSES;
const HEX = [`${DIGITS}abcdef`, `${DIGITS}ABCDEF`];
/** A character is part of the shape, like the "INV-" of every invoice, only if so many codes agree on it. */
const LEAST_WITNESSES = 8;
/** A few of a column of other dotted numbers may pass for IP addresses. */
const MOSTLY_IPS = 0.8;
/** More than any twin needs. Further places are drawn at random. */
const MOST_COUNTED = 2 ** 44;

const FULL_BYTE = ['12', DIGITS, DIGITS];
/** For when the real shapes of IP addresses, all of them shorter, are used up. */
const ANY_IP: Shape = {
  places: [...FULL_BYTE, '.', ...FULL_BYTE, '.', ...FULL_BYTE, '.', ...FULL_BYTE],
  codes: 1,
  isIp: true,
};

/** Accents and emoji are content, like letters. */
export const isSign = (character: string): boolean => !/[\p{L}\p{N}\p{M}\p{So}]/u.test(character);
const classOf = (character: string): string =>
  isSign(character) ? character : (CLASSES.find((members) => members.includes(character)) ?? LETTERS);
/** Sorted, or the first of each place would spell the first real code. */
const union = (texts: readonly string[]): string => [...new Set(texts.join(''))].sort().join('');

/** Shapes differ in their length or their signs, so no code fits two. */
export function learnShapes(real: readonly string[]): Shape[] {
  const families = new Map<string, string[]>();
  for (const text of real) {
    const outline = [...text].map((character) => (isSign(character) ? character : 'x')).join('');
    if (!families.get(outline)?.push(text)) families.set(outline, [text]);
  }
  const hasIps = real.filter(isIpAddress).length > MOSTLY_IPS * real.length;
  const alphabet = [...union(real)];
  const inUse = new Map(
    CLASSES.map((members) => [members, alphabet.filter((own) => classOf(own) === members).join('')]),
  );
  const likeOf = (character: string, place: number): string => {
    if (/\d/.test(character)) return place === 0 && character !== '0' ? DIGITS.slice(1) : DIGITS;
    return inUse.get(classOf(character)) ?? character;
  };
  return [...families.values()].map((texts) => {
    const members = [...new Set(texts)].map((text) => [...text]);
    const places = members[0].map((_, place) =>
      union(
        members.map((own) => (members.length < LEAST_WITNESSES ? likeOf(own[place], place) : own[place])),
      ),
    );
    return { places, codes: texts.length, ...(hasIps && texts.some(isIpAddress) && { isIp: true }) };
  });
}

/** The `index`th of the numbers below `size`, in an order set by `key`: a Feistel network, with cycle walking. */
function scrambled(index: number, size: number, key: number): number {
  const half = 2 ** Math.ceil(Math.log2(size) / 2);
  do {
    let [left, right] = [Math.floor(index / half), index % half];
    for (let round = 0; round < 4; round++)
      [left, right] = [right, left ^ (mix(mix(key + round) + right) % half)];
    index = left * half + right;
  } while (index >= size);
  return index;
}

/** Every code of these places that is not one of the `spent` ones. */
function* codesOf(places: readonly string[], random: Random, spent?: readonly string[]): Generator<string> {
  const choices = places.map((place) => [...place]);
  let [counted, size] = [choices.length, 1];
  while (counted > 0 && size * choices[counted - 1].length <= MOST_COUNTED) size *= choices[--counted].length;
  const key = random.bits();
  for (let index = 0; index < size; index++) {
    let rest = scrambled(index, size, key);
    const code = choices.map((own, place) => {
      if (place < counted) return own[random.below(own.length)];
      const character = own[rest % own.length];
      rest = Math.floor(rest / own.length);
      return character;
    });
    if (!spent?.every((own, place) => own.includes(code[place]))) yield code.join('');
  }
}

const isWithin = (members: string, place: string): boolean =>
  [...place].every((own) => members.includes(own));

/** The sixteen digits, if all that varies is written in them, and some place has both figures and letters. */
function hexDigitsOf({ places }: Shape): string | undefined {
  if (!places.some((own) => /\d\D/.test(own))) return undefined;
  return HEX.find((digits) => places.every((own) => own.length === 1 || isWithin(digits, own)));
}

/** The shape as it is, and then with one place after another, from the right, free within its class. */
function loosenings(shape: Shape): string[][] {
  const [{ places }, hex] = [shape, hexDigitsOf(shape)];
  // A prefix of letters stays. So does the first character, except in hex, so that a number gains no leading zero.
  const prefix = places.findIndex((own) => own.length > 1 || DIGITS.includes(own));
  const freed = (own: string): string =>
    hex ? (isWithin(hex, own) ? hex : own) : union([own, ...[...own].map(classOf)]);
  const stages = [places];
  for (
    let place = places.length - 1;
    place >= Math.max(hex && places[0].length > 1 ? 0 : 1, prefix);
    place--
  ) {
    const free = freed(places[place]);
    if (free !== places[place]) stages.push(stages[stages.length - 1].with(place, free));
  }
  return stages;
}

function* codesInShape(shape: Shape, random: Random): Generator<string> {
  const stages = loosenings(shape);
  for (const [stage, places] of stages.entries())
    for (const code of codesOf(places, random, stages[stage - 1]))
      if (!shape.isIp || isIpAddress(code)) yield code;
}

/** Any code of these shapes, perhaps one that came before. A `loose` one may differ from all that were seen. */
export function randomCode(shapes: readonly Shape[], random: Random, loose: boolean): string {
  const shape = shapes[random.weighted(shapes.map(({ codes }) => codes))];
  const places = loose ? shape.places.map((own) => union([...own].map(classOf))) : shape.places;
  return places.map((own) => [...own][random.below([...own].length)]).join('');
}

/** Without end: once all shapes are used up, the longest grows by a digit at a time, or in hex by a byte. */
export function* newCodes(shapes: readonly Shape[], random: Random): Generator<string, never> {
  const streams = shapes.map((shape) => codesInShape(shape, random));
  const weights = shapes.map(({ codes }) => codes);
  while (streams.length > 0) {
    const at = random.weighted(weights);
    const next = streams[at].next();
    if (next.done) for (const list of [streams, weights]) list.splice(at, 1);
    else yield next.value;
  }
  if (shapes.some(({ isIp }) => isIp)) yield* codesInShape(ANY_IP, random);
  const longest = shapes.reduce((best, shape) => (shape.places.length > best.places.length ? shape : best));
  const places = [...(loosenings(longest).at(-1) ?? [])];
  const hex = hexDigitsOf(longest);
  for (;;) {
    places.push(...(hex ? [hex, hex] : [DIGITS]));
    yield* codesOf(places, random);
  }
}

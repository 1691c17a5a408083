// Made-up cells for the columns that a twin must not copy. None of them is in the real column.
import type { Random } from '../../core/random';
import type { Column, TextKind } from '../../table/table';
import { knownTexts } from './personal';

export type StandInKind = Extract<TextKind, 'name' | 'email' | 'phone' | 'code'>;

const CLASSES = ['0123456789', 'abcdefghijklmnopqrstuvwxyz', 'ABCDEFGHIJKLMNOPQRSTUVWXYZ'];
const [DIGITS, LETTERS] = CLASSES;
const MOST_TEMPLATES = 2000;
/** A character is part of the pattern, like the "INV-" of every invoice, only if so many cells agree on it. */
const LEAST_WITNESSES = 8;

const isSign = (character: string): boolean => !/[\p{L}\p{N}]/u.test(character);
const classOf = (character: string): string =>
  isSign(character) ? character : (CLASSES.find((members) => members.includes(character)) ?? LETTERS);

/** For each real code, the characters that may stand at each of its places. */
function learnPatterns(real: readonly string[]): string[][] {
  const families = new Map<string, { members: Set<string>; seen: Set<string>[] }>();
  const own = real.map((text) => {
    const characters = [...text];
    const outline = characters.map((character) => (isSign(character) ? character : 'x')).join('');
    const family = families.get(outline) ?? {
      members: new Set<string>(),
      seen: characters.map(() => new Set<string>()),
    };
    families.set(outline, family);
    family.members.add(text);
    characters.forEach((character, place) => family.seen[place].add(character));
    return { characters, family };
  });
  const alphabet = [...new Set(own.flatMap(({ characters }) => characters))];
  const inUse = new Map(
    CLASSES.map((members) => [
      members,
      alphabet.filter((character) => classOf(character) === members).join(''),
    ]),
  );
  return own.map(({ characters, family }) =>
    characters.map((character, place) => {
      if (family.members.size >= LEAST_WITNESSES) return [...family.seen[place]].join('');
      if (/\d/.test(character)) return place === 0 && character !== '0' ? DIGITS.slice(1) : DIGITS;
      return inUse.get(classOf(character)) ?? character;
    }),
  );
}

/** Each failure to find a new code loosens its pattern: first by a place from the right, then by a digit more. */
function loosen(pattern: readonly string[], failures: number, fixedPlaces: number): string[] {
  const freed = Math.min(failures, pattern.length - fixedPlaces);
  const loose = pattern.map((choices, place) =>
    place < pattern.length - freed ? choices : classOf([...choices][0]),
  );
  return [...loose, ...new Array<string>(failures - freed).fill(DIGITS)];
}

function codeMaker(real: readonly string[], random: Random): (failures: number) => string {
  const templates = Array.from({ length: Math.min(real.length, MOST_TEMPLATES) }, (_, i) =>
    real.length > MOST_TEMPLATES ? real[random.below(real.length)] : real[i],
  );
  const patterns = learnPatterns(templates);
  return (failures) => {
    const pattern = patterns[random.below(patterns.length)];
    // The first character and a prefix of letters stay, so that a number gains no leading zero.
    const prefix = Math.max(
      1,
      pattern.findIndex((choices) => choices.length > 1 || DIGITS.includes(choices)),
    );
    return loosen(pattern, Math.floor(failures / 8), prefix)
      .map((choices) => [...choices])
      .map((choices) => choices[random.below(choices.length)])
      .join('');
  };
}

/** Serial numbers, such as 50001 or INV-0042, go on from the highest. */
function serialMaker(real: readonly string[]): (() => string) | undefined {
  const prefix = /^\D*/.exec(real[0])?.[0] ?? '';
  let [least, most, width] = [Infinity, -Infinity, Infinity];
  for (const text of real) {
    const digits = text.slice(prefix.length);
    if (!text.startsWith(prefix) || !/^\d{1,15}$/.test(digits)) return undefined;
    [least, most, width] = [
      Math.min(least, Number(digits)),
      Math.max(most, Number(digits)),
      Math.min(width, digits.length),
    ];
  }
  if (most - least >= 2 * real.length) return undefined;
  return () => prefix + String(++most).padStart(width, '0');
}

function makerFor(kind: StandInKind, real: readonly string[], random: Random): (failures: number) => string {
  let number = 0;
  if (kind === 'name') return () => `Name ${++number}`;
  // The domain is reserved for examples, so nobody gets the mail.
  if (kind === 'email') return () => `person${++number}@example.org`;
  return (kind === 'code' && serialMaker(real)) || codeMaker(real, random);
}

/** Ids and text get a cell of their own in every row. Categories repeat about as often as the real ones do. */
export function makeStandIns(column: Column, kind: StandInKind, rows: number, random: Random): string[] {
  const real = knownTexts(column);
  const taken = new Set(real.map((text) => text.toLowerCase()));
  const make = makerFor(kind, real, random);
  let crowding = 0;
  const fresh = (): string => {
    for (let failures = crowding; ; failures++) {
      const text = make(failures);
      if (taken.has(text.toLowerCase())) continue;
      taken.add(text.toLowerCase());
      // Once a pattern is used up, do not try it afresh for every row.
      crowding = Math.max(0, failures - 16);
      return text;
    }
  };
  if (column.type !== 'category') return Array.from({ length: rows }, fresh);
  const labels = column.levels.map(fresh);
  return Array.from({ length: rows }, () => labels[random.below(labels.length)]);
}

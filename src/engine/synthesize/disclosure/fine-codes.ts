// A postcode is too fine to hand on, and too useful to drop. The method learns the leading part that enough people
// share, and each row of the twin gets a new ending.
import { Random } from '../../core/random';
import { isSign, learnShapes, newCodes, randomCode, type Shape } from './codes';
import { makeBloomFilter, mayHold, type BloomFilter } from './hashes';
import { isIpAddress } from './ip-addresses';

/** The codes that start alike. Without `endings`, the prefix is a whole code that many people hold. */
export type Area = { prefix: string; endings: Shape[] };
export type FineCodes = { areas: Area[]; shapes: Shape[]; real: BloomFilter };

/** More would leave a method too few rows of each to learn from. */
const MOST_AREAS = 150;
/** An area's endings must be able to make so many times more codes than are taken. */
const ROOM = 4;
const LEAST_FREE = 2;
const TRIES = 40;

/** Each real code, with the people who hold it. */
export type Holdings = Map<string, Set<number>>;

function capacityOf(ending: string): number {
  const free = [...ending].filter((character) => !isSign(character));
  return free.length < LEAST_FREE ? 0 : free.reduce((size, own) => size * (/\d/.test(own) ? 10 : 26), 1);
}

/** Each code goes to its longest prefix that `least` people share. A code that is left over goes nowhere. */
function divide(
  holdings: Holdings,
  codes: string[],
  least: number,
  prefix: string = '',
): [string, string[]][] {
  const isShared = (own: string[]): boolean => {
    const people = new Set<number>();
    return own.some((code) =>
      [...(holdings.get(code) ?? [])].some((person) => people.add(person).size >= least),
    );
  };
  const children = new Map<string, string[]>();
  for (const code of codes) {
    const longer = code.slice(0, prefix.length + 1);
    if (!children.get(longer)?.push(code)) children.set(longer, [code]);
  }
  const areas: [string, string[]][] = [];
  let rest: string[] = [];
  for (const [longer, own] of children) {
    const hasRoom = own.every((code) => capacityOf(code.slice(longer.length)) >= ROOM * own.length);
    if (hasRoom && isShared(own)) areas.push(...divide(holdings, own, least, longer));
    else rest = rest.concat(own);
  }
  return isShared(rest) ? [...areas, [prefix, rest]] : areas;
}

/** `whole` codes stay as they are. The areas are sorted, and `areaOf` gives a real code's place among them. */
export function learnFineCodes(
  holdings: Holdings,
  least: number,
  whole: readonly string[],
): { codes: FineCodes; areaOf: Map<string, number> } {
  const isWhole = new Set(whole);
  const rare = [...holdings.keys()].filter((code) => !isWhole.has(code));
  let divided = divide(holdings, rare, least);
  for (let more = 2 * least; divided.length > MOST_AREAS; more *= 2) divided = divide(holdings, rare, more);
  // However few people there are, every row needs an area.
  if (divided.length + whole.length === 0) divided = [['', rare]];
  const areas = [
    ...whole.map((code) => ({ prefix: code, members: [code], endings: [] })),
    ...divided.map(([prefix, members]) => {
      const endings = members.map((code) => code.slice(prefix.length)).sort();
      return { prefix, members, endings: learnShapes(endings) };
    }),
  ].sort((a, b) => (a.prefix < b.prefix ? -1 : 1));
  return {
    codes: {
      areas: areas.map(({ prefix, endings }) => ({ prefix, endings })),
      shapes: learnShapes(rare.sort()),
      real: makeBloomFilter(rare),
    },
    areaOf: new Map(areas.flatMap(({ members }, at) => members.map((code) => [code, at] as const))),
  };
}

/** The same seed gives the same code. */
export function codeIn({ areas, shapes, real }: FineCodes, area: number, seed: number): string {
  const { prefix, endings } = areas[area];
  if (endings.length === 0) return prefix;
  const random = new Random(seed);
  const isIp = shapes.some((shape) => shape.isIp);
  for (let tried = 0; tried < 2 * TRIES; tried++) {
    const code = prefix + randomCode(endings, random, tried >= TRIES);
    if (!mayHold(real, code) && (!isIp || isIpAddress(code))) return code;
  }
  for (const codes = newCodes(shapes, random); ;) {
    const { value } = codes.next();
    if (!mayHold(real, value)) return value;
  }
}

// Made-up cells for the columns that a twin must not copy. None of those learnt here is in the real column.
import type { Frame } from '../../core/frame';
import type { Random } from '../../core/random';
import { knownTexts } from '../../preprocess/entities/personal';
import { SEXES } from '../../preprocess/entities/sex';
import type { Column } from '../../table/table';
import { shareOf } from '../../table/tally';
import { learnShapes, newCodes, type Shape } from './codes';
import { codeIn, type FineCodes } from './fine-codes';
import { makeBloomFilter, mayHold, type BloomFilter } from './hashes';
import { isIpAddress } from './ip-addresses';
import { learnMadeUp, madeUpMaker, type MadeUp, type Person } from './made-up';

export const STAND_IN_KINDS = ['name', 'email', 'address', 'phone', 'code', 'label'] as const;
export type StandInKind = (typeof STAND_IN_KINDS)[number];

type Series = { prefix: string; last: number; width: number; suffix: string };
type Fresh = { series: Series } | { shapes: Shape[]; real: BloomFilter } | { madeUp: MadeUp };

/** The variable that tells a row's sex. For each of its levels, a place in `SEXES` or else -1. */
export type SexVariable = { variable: number; ofLevel: number[] };

/** How to make a column's stand-ins without the column. So many `labels` recur, or with 0 each row has its own. */
export type Recipe = ({ labels: number; sex?: SexVariable } & Fresh) | { fine: FineCodes };

/** A column's stand-in for each row. A fine code depends on the `level` that was drawn for it, and a name on the row's sex. */
export type StandIn = (row: number, level: number, drawn?: Frame) => string;

const MOST_TEMPLATES = 2000;

/** "village 1", "village 2". The table may be a twin itself, and hold the first of these already. */
function labelSeries({ name }: Column, real: readonly string[]): Series {
  const prefix = `${name.trim() || 'label'} `;
  const numberOf = (text: string): number =>
    (text.startsWith(prefix) && Number(text.slice(prefix.length))) || 0;
  const last = real.reduce((most, text) => Math.max(most, Math.ceil(numberOf(text))), 0);
  return { prefix, last, width: 1, suffix: '' };
}

/** Serial numbers, such as 50001 or INV-0042, go on from a round number past the highest, which is somebody's. */
function realSeries(real: readonly string[]): Series | undefined {
  const prefix = /^\D*/.exec(real[0])?.[0] ?? '';
  let [first, last, width] = [Infinity, -Infinity, Infinity];
  for (const text of real) {
    const digits = text.slice(prefix.length);
    if (!text.startsWith(prefix) || !/^\d{1,15}$/.test(digits)) return undefined;
    first = Math.min(first, Number(digits));
    last = Math.max(last, Number(digits));
    width = Math.min(width, digits.length);
  }
  if (last - first >= 2 * real.length) return undefined;
  const step = last - first < 100 ? 10 : 100;
  return { prefix, last: step * (Math.floor(last / step) + 1), width, suffix: '' };
}

/** `alike` are the other columns of this kind. */
export function learnStandIns(
  column: Column,
  kind: StandInKind,
  alike: readonly Column[],
  random: Random,
): Fresh {
  const real = knownTexts(column);
  if (kind === 'label') return { series: labelSeries(column, real) };
  // The heading of IP addresses may pass for that of street addresses.
  if (kind !== 'code' && kind !== 'phone' && shareOf(real.slice(0, MOST_TEMPLATES), isIpAddress) < 0.5)
    return {
      madeUp: learnMadeUp(
        kind,
        column.name,
        real,
        alike.flatMap((other) => knownTexts(other)),
      ),
    };
  const series = kind === 'code' && realSeries(real);
  if (series) return { series };
  const templates =
    real.length > MOST_TEMPLATES
      ? Array.from({ length: MOST_TEMPLATES }, () => real[random.below(real.length)])
      : real;
  return { shapes: learnShapes(templates), real: makeBloomFilter(real) };
}

function freshMaker(recipe: Fresh, random: Random): (person: Person) => string {
  if ('madeUp' in recipe) return madeUpMaker(recipe.madeUp, random);
  if ('series' in recipe) {
    const { prefix, width, suffix } = recipe.series;
    let { last } = recipe.series;
    return () => prefix + String(++last).padStart(width, '0') + suffix;
  }
  const codes = newCodes(recipe.shapes, random);
  return () => {
    for (;;) {
      const { value } = codes.next();
      if (!mayHold(recipe.real, value)) return value;
    }
  };
}

/** A row may be drawn again after its stand-ins were made, so where names follow its sex it has a person of each. */
function columnMaker(recipe: Recipe, random: Random): (people: readonly Person[][]) => StandIn {
  if ('fine' in recipe) {
    return (people) => {
      const seeds = people.map(() => random.bits());
      return (row, level) => codeIn(recipe.fine, level, seeds[row]);
    };
  }
  const fresh = freshMaker(recipe, random);
  const labels = Array.from({ length: recipe.labels }, () => fresh({}));
  const { sex } = recipe;
  return (people) => {
    if (!sex) {
      const texts = people.map(([person]) =>
        labels.length ? labels[random.below(labels.length)] : fresh(person),
      );
      return (row) => texts[row];
    }
    const texts = people.map((either) => either.map(fresh));
    return (row, _, drawn) =>
      texts[row][sex.ofLevel[drawn?.variables[sex.variable].values[row] ?? NaN]] ??
      texts[row][row % SEXES.length];
  };
}

/** Each call makes so many rows' stand-ins, for every column that has a recipe, and goes on where the last ended. */
export function standInMaker(
  recipes: readonly (Recipe | undefined)[],
  randomFor: (column: number) => Random,
): (rows: number) => (StandIn | undefined)[] {
  const makers = recipes.map((recipe, at) => recipe && columnMaker(recipe, randomFor(at)));
  const isEmail = recipes.map((recipe) =>
    Number(Boolean(recipe && 'madeUp' in recipe && recipe.madeUp.form === 'email')),
  );
  const namesFirst = [...recipes.keys()].sort((a, b) => isEmail[a] - isEmail[b]);
  const followsSex = recipes.some((recipe) => recipe && 'sex' in recipe && recipe.sex);
  return (rows) => {
    const people = Array.from({ length: makers.some(Boolean) ? rows : 0 }, (): Person[] =>
      followsSex ? SEXES.map((sex) => ({ sex })) : [{}],
    );
    const standIns: (StandIn | undefined)[] = [];
    for (const at of namesFirst) standIns[at] = makers[at]?.(people);
    return standIns;
  };
}

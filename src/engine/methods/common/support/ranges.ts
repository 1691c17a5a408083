// Where the labels of one column, or the modes of a number, hold a number within a range, as a town does its longitude
// and a marriage one's age.
import * as z from 'zod/mini';
import { type Frame, knownRows, knownValues, type Variable } from '../../../core/frame';
import type { Progress } from '../../../core/progress';
import { finiteNumbers, parseStored, whole } from '../../../core/schema';
import { countAtMost, countBelow, sum } from '../../../core/statistics';
import type { Stored } from '../../../core/stored';
import { chanceOfNoOverlap, type Subset } from './luck';
import type { Constraint, Sources } from './constraint';

/** Fewer rows are no mode. */
const LEAST_ROWS = 10;
/** A range's end is judged by so many people. That of fewer than the least would tell of them. */
const PEOPLE = { most: 10, least: 5 };
/** A smaller group's ends are less sure, and lie so many times as far out. */
const SMALL_GROUP_ROOM = 2;
/** A gap parts two modes if it takes this share of the range, and is so many times as wide as the rows beside it. */
const GAP = { share: 0.02, widths: 3 };
/** The zeros of an amount are a group of their own, if there are so many. */
const ZEROS_SHARE = 0.15;
/** All ranges are kept if a row's own takes in no more than this share of all rows, on average. */
const MOST_COVERAGE = 0.6;
/** Otherwise one end is kept if luck would hardly ever leave the rows beyond it to other groups. */
const MOST_CHANCE = 1e-4;
/** Each number is tried against so many of the columns that tell most about it. */
const CANDIDATES = 8;

export type Ranges = {
  /** The number that is held, and the column that groups the rows. For its own modes, they are the same. */
  number: number;
  by: number;
  /** The values of `by` at which a new group starts. */
  cuts: Float64Array;
  /** For each group. An end that is not kept is that of the whole column. */
  lows: Float64Array;
  highs: Float64Array;
};

type Pair = Omit<Ranges, 'lows' | 'highs'>;

/** Between the labels of a category, or in the gaps between the modes of a number. */
function cutsOf(variable: Variable): Float64Array {
  if (variable.kind === 'category')
    return Float64Array.from({ length: variable.levels - 1 }, (_, at) => at + 0.5);
  const sorted = knownValues(variable).sort();
  const least = GAP.share * (sorted[sorted.length - 1] - sorted[0]);
  const cuts: number[] = [];
  for (let at = LEAST_ROWS; at <= sorted.length - LEAST_ROWS; at++) {
    const [below, above] = [sorted[at - 1], sorted[at]];
    const beside = Math.max(below - sorted[at - LEAST_ROWS], sorted[at + LEAST_ROWS - 1] - above);
    const endsZeros = below === 0 && sorted[0] === 0 && above > 0 && at >= ZEROS_SHARE * sorted.length;
    if (endsZeros || above - below > Math.max(least, GAP.widths * beside)) cuts.push((below + above) / 2);
  }
  return Float64Array.from(cuts);
}

/** Its rows, in rising order of the number. */
interface Group {
  values: number[];
  people: number[];
}

/** The groups, and all their rows as one. `rising` has the rows in which the number is known. */
function groupRows(
  { variables, entities }: Frame,
  { number, by, cuts }: Pair,
  rising: Int32Array,
): { groups: Group[]; all: Group } {
  const [all, ...groups] = Array.from({ length: cuts.length + 2 }, (): Group => ({ values: [], people: [] }));
  const [keys, values] = [variables[by].values, variables[number].values];
  for (const row of rising) {
    if (Number.isNaN(keys[row])) continue;
    for (const group of [all, groups[countAtMost(cuts, keys[row])]]) {
      group.values.push(values[row]);
      group.people.push(entities?.[row] ?? row);
    }
  }
  return { groups, all };
}

/** For each count of these rows, from the first on, how many people they belong to. */
function countPeople(people: readonly number[]): number[] {
  const passed = new Set<number>();
  return [0, ...people.map((who) => passed.add(who).size)];
}

/**
 * A sample falls short of its range's end by about the room that each of its outermost people has. The end is rounded
 * about as coarsely, so that their values cannot be worked out from it. Undefined for a group of too few people.
 */
function endOf({ values, people }: Group, inward: 1 | -1): number | undefined {
  const outermost = inward > 0 ? 0 : values.length - 1;
  const passed = new Set<number>();
  let span = 0;
  for (let at = outermost; at >= 0 && at < values.length && passed.size < PEOPLE.most; at += inward) {
    passed.add(people[at]);
    span = Math.abs(values[at] - values[outermost]);
  }
  if (passed.size < PEOPLE.least) return undefined;
  const room = span / (passed.size - 1);
  if (room === 0) return values[outermost];
  const step = 2 ** Math.ceil(Math.log2(room));
  const margin = passed.size < PEOPLE.most ? SMALL_GROUP_ROOM * room : room;
  return step * Math.round((values[outermost] - inward * margin) / step);
}

function measure(frame: Frame, pair: Pair, rising: Int32Array): Ranges | undefined {
  const { groups, all } = groupRows(frame, pair, rising);
  const total = all.values.length;
  const { values } = frame.variables[pair.number];
  const widest = [values[rising[0]], values[rising[rising.length - 1]]];
  const spans = groups.map((group) => {
    const ends = [endOf(group, 1) ?? widest[0], endOf(group, -1) ?? widest[1]];
    const beyond = [countBelow(all.values, ends[0]), total - countAtMost(all.values, ends[1])];
    const subset: Subset = { rows: group.values.length, people: new Set(group.people).size };
    return { subset, ends, beyond };
  });
  const covered = sum(spans.map(({ subset, beyond }) => subset.rows * (total - sum(beyond))));
  const keepsAll = pair.by === pair.number || covered < MOST_COVERAGE * total ** 2;
  const [lows, highs] = [all.people, [...all.people].reverse()].map(countPeople).map((people, side) =>
    Float64Array.from(spans, ({ subset, ends, beyond: { [side]: rows } }) => {
      const chance = chanceOfNoOverlap(subset, { rows, people: people[rows] }, total);
      return keepsAll || chance < MOST_CHANCE ? ends[side] : widest[side];
    }),
  );
  const holdsAny = lows.some((low) => low > widest[0]) || highs.some((high) => high < widest[1]);
  return holdsAny ? { ...pair, lows, highs } : undefined;
}

export async function findRanges(frame: Frame, sources: Sources, progress: Progress): Promise<Ranges[]> {
  const stage = progress.split({ cuts: 1, ranges: 4 });
  const cuts: Float64Array[] = [];
  for (const variable of frame.variables) {
    await stage.cuts.reach(cuts.length / frame.variables.length);
    cuts.push(cutsOf(variable));
  }
  const found: Ranges[] = [];
  for (const [number, variable] of frame.variables.entries()) {
    await stage.ranges.reach(number / frame.variables.length);
    const candidates = [number, ...sources[number]].filter((by) => cuts[by].length > 0);
    if (variable.kind !== 'number' || candidates.length === 0) continue;
    const rising = knownRows(variable).sort((a, b) => variable.values[a] - variable.values[b]);
    for (const by of candidates.slice(0, CANDIDATES)) {
      const ranges = measure(frame, { number, by, cuts: cuts[by] }, rising);
      if (ranges) found.push(ranges);
    }
  }
  return found;
}

export function restoreRanges(stored: Stored, columns: number): Ranges[] {
  const column = whole(0, columns - 1);
  const saved = z
    .object({ number: column, by: column, cuts: finiteNumbers, lows: finiteNumbers, highs: finiteNumbers })
    .check(
      z.refine(({ cuts, lows, highs }) => lows.length === cuts.length + 1 && highs.length === lows.length),
    );
  return parseStored(z.array(saved), stored, 'the ranges');
}

export const withinRanges = ({ number, by, cuts, lows, highs }: Ranges): Constraint => ({
  columns: [number, by],
  allows(value, key) {
    const group = countAtMost(cuts, key);
    return !(value < lows[group] || value > highs[group]);
  },
});

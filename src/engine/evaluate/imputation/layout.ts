// Where a frame's gaps are, and which go together.
import { takeRows, type Frame, type Variable } from '../../core/frame';
import { MissingPatterns } from '../../core/missing-patterns';
import { Random } from '../../core/random';
import { findDrivers, missingFlags, groupValues } from './drivers';
import { rowsWithin } from './sample';

const MOST_BANDS = 100;
const MOST_PATTERNS = 12;
const MOST_PAIRS = 30;
/** Weaker pairs are real on a large table, but of no interest. */
const LEAST_CORRELATION = 0.2;
/** Drivers are sought for this many columns, in a sample of this size. */
const MOST_DRIVEN = 20;
const DRIVER_SAMPLE = { rows: 20_000, cells: 1_000_000 };

export type RowList = Int32Array | readonly number[];

export interface MissingLayout {
  counts: number[];
  completeRows: number;
  bandStarts: number[];
  /** For each variable, its share of gaps in each band of rows. */
  bands: number[][];
  patterns: { columns: number[]; rows: number }[];
  together: { columns: [number, number]; rows: number; correlation: number }[];
  /** Variables whose gaps follow another's values, most gaps first. */
  driven: { variable: number; driver: number }[];
}

function bandShares({ values }: Variable, starts: number[]): number[] {
  return starts.map((start, band) => {
    const end = starts[band + 1] ?? values.length;
    let gaps = 0;
    for (let row = start; row < end; row++) if (Number.isNaN(values[row])) gaps++;
    return gaps / (end - start);
  });
}

/** Numbers the patterns by refining them one column at a time, which needs no key for each row. */
function countPatterns(frame: Frame, gappy: number[]): Pick<MissingLayout, 'patterns' | 'completeRows'> {
  const patternOf = new Int32Array(frame.rows);
  const sizes = [frame.rows];
  const unused: number[] = [];
  for (const variable of gappy) {
    const { values } = frame.variables[variable];
    const refined = new Map<number, number>();
    for (let row = 0; row < frame.rows; row++) {
      if (!Number.isNaN(values[row])) continue;
      const old = patternOf[row];
      let next = refined.get(old);
      if (next === undefined) refined.set(old, (next = unused.pop() ?? sizes.push(0) - 1));
      sizes[old]--;
      sizes[next]++;
      patternOf[row] = next;
    }
    for (const old of refined.keys()) if (old > 0 && sizes[old] === 0) unused.push(old);
  }
  const patterns = [...sizes.keys()]
    .filter((pattern) => pattern > 0 && sizes[pattern] > 0)
    .sort((a, b) => sizes[b] - sizes[a])
    .slice(0, MOST_PATTERNS)
    .map((pattern) => {
      const example = patternOf.indexOf(pattern);
      return {
        columns: gappy.filter((j) => Number.isNaN(frame.variables[j].values[example])),
        rows: sizes[pattern],
      };
    });
  return { patterns, completeRows: sizes[0] };
}

function pairsTogether(patterns: MissingPatterns, gappy: number[]): MissingLayout['together'] {
  const pairs: MissingLayout['together'] = [];
  for (const [place, first] of gappy.entries()) {
    for (const second of gappy.slice(place + 1)) {
      const correlation = patterns.correlation(first, second);
      if (correlation < LEAST_CORRELATION) continue;
      pairs.push({ columns: [first, second], rows: patterns.shared(first, second), correlation });
    }
  }
  return pairs.sort((a, b) => b.correlation - a.correlation || b.rows - a.rows).slice(0, MOST_PAIRS);
}

function findDriven(frame: Frame, onlyGaps: Frame, mostGapsFirst: number[]): MissingLayout['driven'] {
  if (mostGapsFirst.length === 0) return [];
  const rows = rowsWithin(frame, DRIVER_SAMPLE, new Random(0));
  const [sample, gaps] = [frame, onlyGaps].map((own) => (rows ? takeRows(own, rows) : own));
  const grouped = groupValues(sample);
  return mostGapsFirst.slice(0, MOST_DRIVEN).flatMap((variable) => {
    const { codes, groups } = missingFlags(sample.variables[variable]);
    const { values } = gaps.variables[variable];
    // A row in which the column does not apply could have no gap there, so it stays out of the test.
    const asked = codes.map((isEmpty, row) => (isEmpty && !Number.isNaN(values[row]) ? groups : isEmpty));
    return findDrivers({ codes: asked, groups }, grouped)
      .slice(0, 1)
      .map((driver) => ({ variable, driver }));
  });
}

function withZeros(variable: Variable, rows: RowList = []): Variable {
  if (rows.length === 0) return variable;
  const values = variable.values.slice();
  for (const row of rows) values[row] = 0;
  return { ...variable, values };
}

/** `notApplicable` has, for each variable, the rows whose empty cells are no gaps. */
export function layOutMissing(given: Frame, notApplicable: readonly RowList[] = []): MissingLayout {
  const frame = { ...given, variables: given.variables.map((own, at) => withZeros(own, notApplicable[at])) };
  const patterns = new MissingPatterns(frame);
  const { counts } = patterns;
  const gappy = [...counts.keys()].filter((variable) => counts[variable] > 0);
  const length = Math.min(MOST_BANDS, frame.rows);
  const bandStarts = Array.from({ length }, (_, band) => Math.floor((band * frame.rows) / length));
  return {
    counts,
    bandStarts,
    bands: frame.variables.map((variable) => bandShares(variable, bandStarts)),
    ...countPatterns(frame, gappy),
    together: pairsTogether(patterns, gappy),
    driven: findDriven(
      given,
      frame,
      gappy.toSorted((a, b) => counts[b] - counts[a]),
    ),
  };
}

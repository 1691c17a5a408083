// Pairs of labels that no real row holds together, and many of the twin's do, as a pregnant man would. They are counted,
// since a mean over pairs of columns dilutes them, and a detector with few rows to learn from overlooks them.
import type { Frame } from '../../core/frame';
import type { Progress } from '../../core/progress';
import { count, percent, quoted } from '../../core/words';
import type { Aligned } from './align';
import { FALSE_ALARM } from './figure';
import { madePeople, rowsPerPerson } from './people';
import { tally } from './points';
import { levelCounts } from './shape';
import type { Finding } from './types';

/** A pair is impossible only if so many real people would hold it, were its labels unrelated. */
const LEAST_EXPECTED = 10;
/** Of the twin's rows. */
const LEAST_SHARE = 0.01;
/** The counts for all pairs of columns stay within about this many steps. */
const STEP_BUDGET = 2e7;

interface Pairing {
  columns: [number, number];
  levels: [number, number];
  /** How many of the twin's rows hold it, and how unlikely chance makes it that all such rows are the twin's. */
  rows: number;
  chance: number;
}

/** Every pair of these columns' labels that is common enough to be missed, and that no real row holds. */
function absentPairings({ samples }: Aligned, columns: [number, number], isNameable: boolean[][]): Pairing[] {
  const { real, holdout, twin } = samples;
  const { levels: width } = real.variables[columns[1]];
  const cellsOf = ({ variables }: Frame): Float64Array => {
    const [first, second] = columns.map((at) => variables[at].values);
    return first.map((level, row) => level * width + second[row]).filter((cell) => !Number.isNaN(cell));
  };
  const [seen, made] = [cellsOf(real), cellsOf(twin)];
  const [ofSeen, ofHeld, ofMade] = [tally(seen), new Set(holdout && cellsOf(holdout)), tally(made)];
  // Counted where both are known, since a column may be empty wherever the other has some label.
  const [firsts, seconds] = [
    seen.map((cell) => Math.floor(cell / width)),
    seen.map((cell) => cell % width),
  ].map((values, side) => levelCounts({ ...real.variables[columns[side]], values }));
  const least = LEAST_EXPECTED * rowsPerPerson(samples) * seen.length;
  const [madeWorth, seenWorth] = [madePeople(samples).count / twin.rows, 1 / rowsPerPerson(samples)];
  const twinShare = (madeWorth * made.length) / (madeWorth * made.length + seenWorth * seen.length);
  return [...ofMade].flatMap(([cell, rows]) => {
    const levels: [number, number] = [Math.floor(cell / width), cell % width];
    if (ofSeen.has(cell) || ofHeld.has(cell) || firsts[levels[0]] * seconds[levels[1]] <= least) return [];
    if (!levels.every((level, side) => isNameable[columns[side]][level])) return [];
    return [{ columns, levels, rows, chance: twinShare ** (rows * madeWorth) }];
  });
}

/** The commonest such pair. `isNameable` has, for each column, the labels that the evidence may name. */
export async function impossiblePairs(
  aligned: Aligned,
  isNameable: boolean[][],
  progress: Progress,
): Promise<Finding[]> {
  const { real, twin } = aligned.samples;
  const labelled = [...isNameable.keys()]
    .filter((at) => isNameable[at].filter(Boolean).length > 1)
    .slice(0, Math.sqrt((2 * STEP_BUDGET) / (real.rows + twin.rows)));
  const pairings: Pairing[] = [];
  for (const [place, second] of labelled.entries()) {
    await progress.reach((place / labelled.length) ** 2);
    for (const first of labelled.slice(0, place))
      pairings.push(...absentPairings(aligned, [first, second], isNameable));
  }
  const trials = Math.max(pairings.length, (labelled.length * (labelled.length - 1)) / 2);
  const worst = pairings
    .filter(({ rows, chance }) => rows > LEAST_SHARE * twin.rows && chance * trials < FALSE_ALARM)
    .sort((a, b) => b.rows - a.rows)
    .at(0);
  if (!worst) return [];
  const columns = worst.columns.map((at) => aligned.columns[at]);
  const [first, second] = columns.map(
    ({ name, labels }, side) => `${quoted(labels[worst.levels[side]])} in ${quoted(name)}`,
  );
  const text = `The twin has ${first} with ${second} in ${count(worst.rows, 'row')} (${percent(worst.rows / twin.rows)}). No real row has both.`;
  return [{ kind: 'impossible-pair', text, columns: columns.map(({ name }) => name) }];
}

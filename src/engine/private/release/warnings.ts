// What the reader of a private twin should know. It is told from noisy counts alone.
import { sum } from '../../core/statistics';
import { count, named, percent, quoted } from '../../core/words';
import { gapBin } from '../cells/cuts';
import type { ReleasedColumn } from '../generator/release';
import type { PrivacyStatement } from '../types';

/** Rows × √(ρ / columns) below which the twin is mostly noise. */
const LEAST_SIGNAL = 40;
const WEAK_EPSILON = 10;

/** About how many people a table needs for its twin to keep more than rough totals. */
export const peopleNeeded = (rho: number, columns: number): number =>
  Number((LEAST_SIGNAL * Math.sqrt(columns / rho)).toPrecision(2));

/** Of 100 guesses at even odds whether someone is in the table, the most that can be right. Rounded up. */
export const bestGuess = ({ epsilon, delta }: { epsilon: number; delta: number }): number =>
  Math.min(100, Math.ceil((100 * (1 + delta * Math.exp(-epsilon))) / (1 + Math.exp(-epsilon))));

function poolingOf({ key, required, bins }: ReleasedColumn): string[] {
  if (!bins) return [];
  const [gaps, pooled = 0] = bins.rows.slice(gapBin(bins.cut));
  const [share, lost] = [(rows: number): string => percent(rows / sum(bins.rows)), gaps + pooled];
  if (required && lost > 0)
    return [
      `About ${share(lost)} of ${quoted(key)} is empty or outside the schema. The twin has other values there.`,
    ];
  return pooled > 0
    ? [
        `About ${share(pooled)} of ${quoted(key)} holds labels that are rare or not declared. The twin has gaps there.`,
      ]
    : [];
}

export function warningsOf(
  statement: Omit<PrivacyStatement, 'warnings'>,
  columns: readonly ReleasedColumn[],
): string[] {
  const { epsilon, delta, rho, entity, noisyRows, schema } = statement;
  const people = noisyRows / entity.rows;
  const tooRare = statement.columns
    .filter(({ treatment }) => treatment === 'too rare')
    .map(({ name }) => name);
  // A column that was lost took its share of the budget too.
  const needed = peopleNeeded(rho, columns.filter(({ bins }) => bins).length + tooRare.length);
  return [
    schema === 'draft' &&
      'The schema is still marked as a draft, which was read from the real table. The guarantee holds only if its labels and bounds are public knowledge.',
    epsilon > WEAK_EPSILON && `At ε = ${epsilon} the guarantee rules out very little.`,
    delta * people > 1 &&
      `δ = ${delta} is more than one in the number of people, which weakens the guarantee. Lower it.`,
    people < needed &&
      `The table is too small for ε = ${epsilon}, and much of the twin is noise. It would take about ${count(needed)} people.`,
    entity.columns.length > 0 &&
      `The twin’s rows are independent: none follows one person over time. It describes at most ${count(entity.rows, 'row')} of each person.`,
    tooRare.length > 0 &&
      `Left empty, as no label or range is common enough to be published: ${named(tooRare)}.`,
    ...columns.flatMap(poolingOf),
  ].filter((warning) => warning !== false);
}

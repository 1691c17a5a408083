// Runs several imputers on the user's table with simulated gaps, and ranks them.
import { InputError } from '../../core/errors';
import { Random } from '../../core/random';
import { sum } from '../../core/statistics';
import type { Verdict } from '../../core/verdict';
import { amount, count, percent, quoted } from '../../core/words';
import { impute } from '../../impute/impute';
import type { EntityOptions } from '../../impute/people/entity';
import { findStructure, type Structure } from '../../impute/people/structure';
import type { Fill } from '../../impute/types';
import { findMethod } from '../../job/methods';
import type { JobControl, JobOptions } from '../../job/types';
import { encode } from '../../preprocess/encode';
import { selectRows, withColumns, type Table } from '../../table';
import { findColumn } from '../../table/derive';
import { gradeOf } from './columns';
import { rowsWithin } from './sample';
import { MISSING_MECHANISMS, simulateMissing, type MissingMechanism } from './simulate';
import { overallAccuracy, overallRmse, relativeError, trialsOf, weightedMean, type Tested } from './trials';
import type { ComparedImputer, ImputerComparison } from './types';

/** Each method gets the options of a job, so that it runs as it would there. */
export interface CompareImputersOptions
  extends JobControl, EntityOptions, Omit<JobOptions, 'method' | 'settings' | 'fillAll'> {
  methods: readonly string[];
  /** By method. */
  settings?: Readonly<Record<string, JobOptions['settings']>>;
  /** The columns in which cells are hidden and filled. All of them by default. */
  columns?: readonly string[];
  /** `mcar` by default. */
  pattern?: MissingMechanism;
  /** The share of a column's known cells to hide. 0.2 by default. */
  rate?: number;
}

export const HIDDEN_SHARE = 0.2;
export const LARGEST = { rows: 5000, cells: 100_000 };
const LEAST_HIDDEN = 10;
/** A smaller lead in error could go the other way with another seed. */
const CLOSE = 1.02;

const MECHANISMS: Record<MissingMechanism, string> = {
  mcar: 'completely at random (MCAR)',
  mar: 'by the values of other columns (MAR)',
  mnar: 'by their own values, large numbers most often (MNAR)',
};

function recommend(ranked: ComparedImputer[]): Verdict {
  const [best] = ranked;
  if (!best) return { grade: 'unknown', text: 'None of the chosen methods could fill this table.' };
  const grade = gradeOf(best.relativeError);
  if (grade === 'poor')
    return { grade, text: 'No chosen method does clearly better than the mean or the commonest class.' };
  const [fastest] = ranked
    .filter((other) => other.relativeError <= CLOSE * best.relativeError)
    .sort((a, b) => a.seconds - b.seconds);
  const rival =
    fastest.seconds < best.seconds / 2
      ? ` ${fastest.title} is about as accurate, and ${amount(best.seconds / Math.max(fastest.seconds, 0.001))} times as fast.`
      : '';
  return {
    grade,
    text: `${best.title} is the most accurate, with ${percent(1 - best.relativeError)} less error than the mean or the commonest class.${rival}`,
  };
}

/** The table with more gaps, and a way to score a fill of it. */
function setTask(
  whole: Table,
  { pattern, rate, wanted }: { pattern: MissingMechanism; rate: number; wanted?: readonly string[] },
  random: Random,
  structure?: Structure,
): { gapped: Table; cells: number; score(fill: Fill): Tested[] } {
  const rows = rowsWithin(encode(whole).frame, LARGEST, random, structure?.sequences);
  const table = rows ? selectRows(whole, rows) : whole;
  const { frame: truth, columns } = encode(table);
  if (columns.length < 2)
    throw new InputError('Comparing methods needs at least two columns of numbers, dates or categories.');
  const { frame, hidden: simulated } = simulateMissing(truth, pattern, rate, random);
  // Whose a row is, and when, stay known.
  const kept = structure ? [...structure.ids, structure.time?.variable] : [];
  const positions = wanted?.map((key) => findColumn(table, key)) ?? columns;
  const hidden = simulated.map((own, variable) =>
    kept.includes(variable) || !positions.includes(columns[variable]) ? own.slice(0, 0) : own,
  );
  const cells = sum(hidden.map((own) => own.length));
  if (cells < LEAST_HIDDEN)
    throw new InputError(
      `The table is too small to compare methods on: only ${count(cells, 'cell')} could be hidden.`,
    );
  const gapped = table.columns.map((column, position) => {
    const own = hidden[columns.indexOf(position)];
    return own?.length ? column.replace(own, new Float64Array(own.length).fill(NaN)) : column;
  });
  const score = ({ model }: Fill): Tested[] =>
    truth.variables
      .map((variable, j) => ({
        variable,
        weight: hidden[j].length,
        trials: trialsOf(variable, frame.variables[j], model.estimates[j], hidden[j]),
      }))
      .filter(({ weight }) => weight > 0);
  return { gapped: withColumns(table, gapped), cells, score };
}

/** Every method fills the same hidden cells, by the same path as a real job. */
export async function compareImputers(
  table: Table,
  options: CompareImputersOptions,
): Promise<ImputerComparison> {
  const { methods: names, pattern = 'mcar', rate = HIDDEN_SHARE, settings, onProgress, ...job } = options;
  const methods = [...new Set(names)].map((name) => findMethod('impute', name));
  if (methods.length === 0) throw new InputError('Choose at least one method to compare.');
  if (!MISSING_MECHANISMS.includes(pattern))
    throw new InputError(
      `The pattern must be one of ${MISSING_MECHANISMS.join(', ')}, not ${quoted(pattern)}.`,
    );
  if (!(rate > 0 && rate < 1))
    throw new InputError(`The share of cells to hide must lie between 0 and 1, not ${rate}.`);
  const structure = findStructure(encode(table), options, () => {});
  const people = structure
    ? { entity: structure.entity.columns, time: structure.entity.time }
    : { entity: 'none', time: undefined };
  const { gapped, cells, score } = setTask(
    table,
    { pattern, rate, wanted: job.columns },
    new Random(job.seed ?? 0).fork('compare'),
    structure,
  );

  const compared: Omit<ComparedImputer, 'rank'>[] = [];
  const declined: ImputerComparison['declined'] = [];
  for (const [place, { name: method, title }] of methods.entries()) {
    try {
      const fill = await impute(gapped, {
        ...job,
        // Hidden cells do apply, whatever pattern they form.
        fillAll: true,
        ...people,
        ...{ method, settings: settings?.[method], round: false },
        onProgress: ({ fraction, stage }) =>
          onProgress?.({ fraction: (place + fraction) / methods.length, stage: `${title}: ${stage}` }),
      });
      const tested = score(fill);
      compared.push({
        method,
        title,
        relativeError: weightedMean(tested, relativeError),
        rmse: overallRmse(tested, 'value'),
        accuracy: overallAccuracy(tested, 'value'),
        seconds: fill.summary.seconds,
      });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      declined.push({ method, title, reason: error.message });
    }
  }
  const ranked = compared
    .sort((a, b) => a.relativeError - b.relativeError || a.seconds - b.seconds)
    .map((method, place) => ({ ...method, rank: place + 1 }));
  const notes = [
    `Each method filled the same ${count(cells, 'known cell')}, hidden ${MECHANISMS[pattern]}.`,
    ...(gapped.rows < table.rows
      ? [`${count(gapped.rows)} of the ${count(table.rows, 'row')} were used.`]
      : []),
  ];
  return {
    verdict: recommend(ranked),
    pattern,
    rows: gapped.rows,
    hidden: cells,
    methods: ranked,
    declined,
    notes,
  };
}

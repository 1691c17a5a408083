// The real people, the twin's and the held-out ones, each with their rows in order of time.
import type { Frame } from '../../../core/frame';
import type { Groups } from '../../../preprocess/entities/groups';
import { findPanel, sequencesOf, type Panel, type Sequences } from '../../../preprocess/panel';
import type { Table } from '../../../table';
import { alignColumn, counterpart, peopleOfTwin, type Aligned, type Tables } from '../align';
import { heldPeople, seenPeople } from '../people';
import { lengthsOf } from '../whole-people/summaries';

export interface Cohort {
  table: Table;
  /** In step with `Aligned.columns`. */
  frame: Frame;
  people: Groups;
  sequences: Sequences;
  times?: Float64Array;
}

export interface Cohorts {
  /** Of the real table. */
  panel: Panel;
  real: Cohort;
  twin: Cohort;
  holdout?: Cohort;
  secondDraw?: Cohort;
  /** For each variable. A `clock` is the time, moves in step with it, or is a date that changes. */
  roles: ('constant' | 'clock' | 'varying')[];
}

/** With fewer people of several rows, or a smaller share of them, the repeats are accidents. */
const LEAST_RETURNING = { people: 10, share: 0.05 };

function returnsOften(sequences: Sequences): boolean {
  const returning = lengthsOf(sequences).values.filter((rows) => rows > 1).length;
  return returning >= Math.max(LEAST_RETURNING.people, LEAST_RETURNING.share * sequences.count);
}

/** Another table's cells of a real column, in the real column's codes. */
export function valuesIn(other: Table, real: Table, column: number): Float64Array | undefined {
  const own = counterpart(real, column, other);
  if (!own || own.missing === own.rows) return undefined;
  return alignColumn('', [real.columns[column], own]).variables[1].values;
}

function timesIn(other: Table, real: Table, { time }: Panel): Float64Array | undefined {
  const values = time && valuesIn(other, real, time.column);
  if (!time || !values || real.columns[time.column].type !== 'category') return values;
  const ranks = new Map(
    Array.from(real.columns[time.column].values, (level, row) => [level, time.values[row]]),
  );
  return values.map((level) => ranks.get(level) ?? NaN);
}

/** Undefined unless real people have several rows, and the twin says whose its rows are. */
export function followPeople(tables: Tables, { columns, samples }: Aligned): Cohorts | undefined {
  const { entity, real, secondDraw } = tables;
  const [seen, made] = [seenPeople(samples), samples.people?.twin];
  if (!entity || entity.certainty === 'unsure' || !made) return undefined;
  if (!returnsOften(sequencesOf(seen.ofRow, seen.count))) return undefined;
  const panel = findPanel(real, { ...entity, ...seen });
  const cohort = (table: Table, frame: Frame, people: Groups): Cohort => {
    const times = timesIn(table, real, panel);
    return { table, frame, people, times, sequences: sequencesOf(people.ofRow, people.count, times) };
  };
  const others = secondDraw && peopleOfTwin(secondDraw, tables);
  const clocks = [panel.time?.column, ...panel.inStep.map(({ column }) => column)];
  return {
    panel,
    real: cohort(real, samples.real, seen),
    twin: cohort(tables.twin, samples.twin, made),
    holdout:
      tables.holdout && samples.holdout && cohort(tables.holdout, samples.holdout, heldPeople(samples)),
    secondDraw: others && samples.secondDraw && cohort(secondDraw, samples.secondDraw, others),
    roles: columns.map(({ column, real: { key, type } }) => {
      if (panel.constants.includes(column) || entity.columns.includes(key)) return 'constant';
      return clocks.includes(column) || type === 'date' ? 'clock' : 'varying';
    }),
  };
}

export const variablesThat = ({ roles }: Cohorts, role: Cohorts['roles'][number]): number[] =>
  [...roles.keys()].filter((index) => roles[index] === role);

// What holds across one person's rows, in the variables of a `Space`.
import { countHolders, CROWD } from '../../preprocess/entities/holders';
import { rowsOf, type Sequences } from '../../preprocess/panel';
import { isConstant } from '../../preprocess/panel/constants';
import type { Encoded } from '../../preprocess/encode';
import type { MissingnessModel } from '../fit/missingness';
import { findCourses, previousOf, type Courses } from './courses';
import { findEndings, type Ending } from './endings';
import { findHabits, findRecurringLabel, type Habit } from './habits';
import type { Lineage } from './lineage';
import type { RowOrder } from './row-order';
import type { Space } from './space';
import { findTraits, type Trait } from './traits';

export type Layout = Courses & {
  /** Set for the rows of a child table. These variables are given, and so is the count of rows. */
  context?: number[];
  constants: number[];
  endings: Ending[];
  /** `levels` are those of a time in labels, earliest first. A `strict` time never repeats, and another at most `mostTies` times. */
  time?: { variable: number; levels: number[]; isStrict: boolean; isDate: boolean; mostTies?: number };
  inStep: { variable: number; clock: 'time' | 'place'; rate: number; isExact: boolean }[];
  /** Besides a strict time. */
  uniqueKeys: number[][];
  /** In a long table, such as one with a row for each test and date, or each kind of payment, these variables follow the last row with the same label. */
  series?: { label: number; variables: number[] };
  /** These two are absent in older saved generators. */
  habits?: Habit[];
  traits?: Trait[];
  /** For each variable, the indicator that says that it is a gap, or -1. */
  flags: number[];
  /** The most rows that a person gets, and about how many they have. */
  longest: number;
  meanLength: number;
  /** Variables that tell people apart, where no id does. */
  identity: number[];
  /** Columns of the table: those whose stand-ins are the person's, and those that are gaps in all their rows or none. */
  personal: number[];
  steadyGaps: number[];
  rowOrder: RowOrder;
};

/** The real rows, in the variables of a `Space`. */
export interface Observed {
  cells: Float64Array[];
  sequences: Sequences;
  /** Whom each row counts for, which may be its parent's parent. */
  entities: Int32Array;
}

function levelsByTime(cells: Float64Array, levels: number, times: Float64Array): number[] {
  const timeOf = new Float64Array(levels);
  cells.forEach((level, row) => level >= 0 && (timeOf[level] = times[row]));
  const rows = countHolders(cells, levels);
  return [...rows.keys()].filter((level) => rows[level] > 0).sort((a, b) => timeOf[a] - timeOf[b]);
}

/** The most rows at one time that several people have. One person's would be their own. */
function mostTiesOf(times: Float64Array, { sequences }: Observed): number | undefined {
  const longestRuns = Array.from({ length: sequences.count }, (_, who) => {
    let [longest, run, last] = [0, 0, NaN];
    for (const row of rowsOf(sequences, who)) {
      run = times[row] === last ? run + 1 : 1;
      [longest, last] = [Math.max(longest, run), times[row]];
    }
    return longest;
  });
  const most = longestRuns.sort((a, b) => b - a)[CROWD - 1];
  return most > 1 ? most : undefined;
}

/** How far a cell lies from the one before it, on average. */
function meanStep(cells: Float64Array, previous: Float64Array, isNumber: boolean): number {
  const steps = cells.map((cell, row) => Math.abs(cell - previous[row])).filter((step) => step >= 0);
  return steps.reduce((total, step) => total + (isNumber ? step : Math.sign(step)), 0) / steps.length;
}

function findSeries(
  label: number,
  free: number[],
  { cells, sequences }: Observed,
  space: Space,
): Layout['series'] {
  const variables = free.filter((at) => {
    const [byRow, byLabel] = [undefined, cells[label]].map((labels) =>
      meanStep(cells[at], previousOf(cells[at], sequences, labels), space.variables[at].kind === 'number'),
    );
    return byLabel < byRow;
  });
  return { label, variables };
}

export function findLayout(
  lineage: Lineage,
  observed: Observed,
  space: Space,
  { columns, table }: Encoded,
  gaps: MissingnessModel,
  longest: number,
): Layout {
  const { panel, personal, steadyGaps, rowOrder } = lineage;
  const { cells, sequences } = observed;
  const all = [...space.owners.keys()];
  const columnOf = (at: number): number | undefined => columns[space.owners[at]];
  const among = (some: readonly number[]): number[] => all.filter((at) => some.includes(columnOf(at) ?? -1));
  const context = lineage.context && among(lineage.context);
  const own = all.filter((at) => !context?.includes(at));
  const variableOf = (column: number): number => own.find((at) => columnOf(at) === column) ?? -1;

  const steady = among([...panel.constants, ...lineage.entityColumns]);
  const constants = own.filter((at) =>
    columnOf(at) === undefined ? isConstant(cells[at], sequences) : steady.includes(at),
  );
  const keys = panel.uniqueKeys.map((key) => key.map(variableOf)).filter((key) => !key.includes(-1));
  const timed = variableOf(panel.time?.column ?? -1);
  const time =
    panel.time && timed >= 0
      ? {
          variable: timed,
          levels: levelsByTime(cells[timed], space.variables[timed].levels, panel.time.values),
          isStrict: keys.some((key) => key.length === 1 && key[0] === timed),
          isDate: table.columns[panel.time.column].type === 'date',
          mostTies: mostTiesOf(cells[timed], observed),
        }
      : undefined;
  const inStep = panel.inStep
    .map(({ column, ...pace }) => ({ variable: variableOf(column), ...pace }))
    .filter(({ variable, clock }) => space.perturbationOf(variable) && (time || clock === 'place'));
  const flags = all.map((at) => {
    const flag = gaps.indicatorOf(columnOf(at) ?? -1);
    const isKnownAnyway = at === time?.variable || inStep.some(({ variable }) => variable === at);
    return isKnownAnyway || (constants.includes(at) && !constants.includes(flag)) ? -1 : flag;
  });

  const free = own.filter(
    (at) =>
      !constants.includes(at) && at !== time?.variable && !inStep.some(({ variable }) => variable === at),
  );
  const lengths = Array.from({ length: sequences.count }, (_, who) => rowsOf(sequences, who).length);
  const meanLength = sequences.order.length / lengths.filter(Boolean).length;
  const keyed = keys.find((key) => key.length === 2)?.[1];
  const habits = findHabits(free, observed, space, meanLength);
  const label = keyed ?? findRecurringLabel(habits, free, observed, space);
  const others = free.filter((at) => at !== label && at !== flags[label ?? -1]);
  const series = label === undefined ? undefined : findSeries(label, others, observed, space);
  return {
    context,
    constants,
    endings: findEndings(constants, observed, space),
    time,
    inStep,
    uniqueKeys: keys.filter((key) => key.length > 1 || key[0] !== time?.variable),
    series,
    habits,
    traits: findTraits(
      habits,
      free.filter((at) => space.perturbationOf(at)),
      observed,
    ),
    flags,
    longest,
    meanLength,
    identity: lineage.hasOwnId ? [] : lineage.entityColumns.map(variableOf).filter((at) => at >= 0),
    personal,
    steadyGaps,
    rowOrder,
    ...findCourses(free, observed, space, series),
  };
}

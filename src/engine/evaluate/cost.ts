// The time of a job together with what follows it: draws and evidence. `npm run bench -- estimates` checks it.
import { drawsByChain, drawSeconds } from '../impute/draws/completion';
import { entityOfFill } from '../impute/people/entity';
import type { ImputeOptions } from '../impute/types';
import { methodSeconds, secondsAround, shapeOfTable } from '../job/cost';
import { DEFAULT_METHOD, findMethod, type Job } from '../job/methods';
import type { JobOptions } from '../job/types';
import type { Effort, JobShape, Synthesizer } from '../methods/contract';
import { entityOfTwin } from '../synthesize/disclosure/entity';
import { MOST_ROWS } from '../synthesize/sequences/regression';
import type { Table } from '../table/table';
import { backtestSeconds } from './imputation/backtest';

export interface EstimateOptions extends JobOptions, Pick<ImputeOptions, 'entity' | 'time'> {
  /** Of a twin. */
  rows?: number;
  /** Of a fill. */
  draws?: number;
  /** Whether the result will be evaluated too. */
  evidence?: boolean;
  /**
   * As for `impute`.
   * @internal
   */
  drawsOnly?: boolean;
}

/** Where people have several rows, a fill's method is fitted up to three times, once with more variables. Draws are multilevel. */
const FITS_FOR_PEOPLE = 2;
const SECONDS_A_PREDICTOR = 3e-6;
/** Of the regressions that draw a person's rows in turn. */
const SEQUENCE_SECONDS = { learntCell: 2e-5, drawnCell: 1.5e-5 };
/** A later row is drawn beside what is known of the person's earlier ones. */
const WIDTH_WITH_HISTORY = 3;
/** From so many people, the default method draws their first rows itself. */
const AMPLE_PEOPLE = 2000;
/** A twin's evidence works on samples of a larger table. */
const TWIN_EVIDENCE = { start: 0.4, secondsAColumn: 2.5e-3, secondsACell: 7e-5, mostCells: 150_000 };

function fillSeconds(table: Table, options: EstimateOptions): number {
  const { effort = 'balanced', draws = 0, evidence = false } = options;
  const [method, shape] = [findMethod('impute', options.method), shapeOfTable(table, 'impute')];
  if (shape.cellsToMake === 0) return secondsAround(shape);
  const isFitted = !(options.drawsOnly && drawsByChain(method.name));
  const fitting =
    (isFitted ? methodSeconds(method, shape, effort) : 0) +
    (evidence ? backtestSeconds(method, shape, effort) : 0);
  const aDraw = drawSeconds(method, shape, effort);
  // Chained equations first choose their predictors, and are tried out for about as long as a draw takes.
  const planning = aDraw + SECONDS_A_PREDICTOR * shape.incomplete.length * shape.variables;
  const drawing = draws * aDraw + (draws > 0 && drawsByChain(method.name) ? planning : 0);
  return secondsAround(shape) + (entityOfFill(table, options) ? FITS_FOR_PEOPLE : 1) * (fitting + drawing);
}

/** Each person's first row and the later ones are learnt apart, by the method or by regressions. */
function sequenceSeconds(method: Synthesizer, shape: JobShape, people: number, effort: Effort): number {
  const isDefault = method.name === DEFAULT_METHOD;
  const secondsOf = (rows: number, byMethod: boolean, variables = shape.variables): number => {
    const cellsToMake = (shape.cellsToMake * rows) / shape.rows;
    if (byMethod) return methodSeconds(method, { ...shape, rows, variables, cellsToMake }, effort);
    const learnt = Math.min(rows, MOST_ROWS[effort]) * shape.variables;
    return SEQUENCE_SECONDS.learntCell * learnt + SEQUENCE_SECONDS.drawnCell * cellsToMake;
  };
  return (
    secondsOf(people, !isDefault || people >= AMPLE_PEOPLE) +
    secondsOf(
      shape.rows - people,
      !isDefault && Boolean(method.completes),
      WIDTH_WITH_HISTORY * shape.variables,
    )
  );
}

function twinSeconds(table: Table, options: EstimateOptions): number {
  const { effort = 'balanced', evidence = false } = options;
  const [method, shape] = [
    findMethod('synthesize', options.method),
    shapeOfTable(table, 'synthesize', options.rows),
  ];
  const entity = entityOfTwin(table, options, method, () => {});
  const follows = entity && entity.count < table.rows && (method.completes || method.restore);
  const { start, secondsAColumn, secondsACell, mostCells } = TWIN_EVIDENCE;
  const examined = Math.min(table.rows * table.columns.length, mostCells);
  return (
    secondsAround(shape) +
    (follows ? sequenceSeconds(method, shape, entity.count, effort) : methodSeconds(method, shape, effort)) +
    (evidence ? start + secondsAColumn * table.columns.length + secondsACell * examined : 0)
  );
}

/** Rough seconds on one CPU core. */
export const estimateSeconds = (table: Table, job: Job, options: EstimateOptions = {}): number =>
  job === 'impute' ? fillSeconds(table, options) : twinSeconds(table, options);

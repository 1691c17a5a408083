import type { Effort, JobShape, Method } from '../methods/contract';
import { encode } from '../preprocess/encode';
import type { Table } from '../table/table';
import { findMethod, type Job } from './methods';
import type { JobOptions } from './types';

/** Encoding, rules and spelling, which stand around every method. */
const SECONDS_AROUND = { start: 0.3, variable: 1e-3, cell: 6e-7 };
/** A twin learns each pattern of gaps as a further variable, unless it is rare or there are many. */
const PATTERNS = { most: 24, leastRows: 5 };

export function shapeOfTable(table: Table, job: Job, twinRows: number = table.rows): JobShape {
  const { rows } = table;
  const columns = encode(table).columns.map((at) => table.columns[at]);
  const freeTexts = table.columns.filter(({ looksLike }) => looksLike === 'free text').length;
  const levels = columns.map((column) => column.levels.length);
  const incomplete = columns
    .filter(({ missing }) => missing > 0)
    .map((column) => ({ gaps: column.missing, levels: column.levels.length }));
  if (job === 'impute') {
    const cellsToMake = incomplete.reduce((total, { gaps }) => total + gaps, 0);
    return { rows, variables: columns.length, cellsToMake, freeTexts, levels, incomplete };
  }
  // Columns with equally many gaps mostly lack the same rows.
  const patterns = new Set(incomplete.map(({ gaps }) => gaps).filter((gaps) => gaps >= PATTERNS.leastRows));
  const variables = columns.length + Math.min(patterns.size, PATTERNS.most);
  return { rows, variables, cellsToMake: twinRows * variables, freeTexts, levels, incomplete };
}

export const methodSeconds = (
  method: Pick<Method, 'cost' | 'seconds'>,
  shape: JobShape,
  effort: Effort,
): number => (method.seconds ?? method.cost)(shape, effort);

export const secondsAround = ({ rows, variables, cellsToMake }: JobShape): number =>
  SECONDS_AROUND.start +
  SECONDS_AROUND.variable * variables +
  SECONDS_AROUND.cell * (rows * variables + cellsToMake);

/** Rough seconds on one CPU core, for the job alone. */
export function estimateJob(table: Table, job: Job, options: JobOptions & { rows?: number } = {}): number {
  const shape = shapeOfTable(table, job, options.rows);
  return (
    secondsAround(shape) + methodSeconds(findMethod(job, options.method), shape, options.effort ?? 'balanced')
  );
}

// How long a comparison takes, which is not what the whole job takes: it uses a sample, with gaps of its own.
import { methodSeconds } from '../job/cost';
import { findMethod } from '../job/methods';
import type { Effort } from '../methods/contract';
import { encode } from '../preprocess/encode';
import type { Table } from '../table/table';
import { HIDDEN_SHARE, LARGEST } from './imputation/compare';
import { MOST_ROWS } from './synthesis/compare';

/** Rough seconds on one CPU core for one method's part in `compareImputers` or `compareGenerators`. */
export function comparisonSeconds(
  table: Table,
  job: 'impute' | 'synthesize',
  { method, effort }: { method: string; effort: Effort },
): number {
  const { columns } = encode(table);
  const variables = columns.length;
  const gaps = columns.reduce((total, at) => total + table.columns[at].missing, 0);
  const missingShare = gaps / (table.rows * variables) || 0;
  const [rows, madeShare] =
    job === 'impute'
      ? [
          Math.min(table.rows, LARGEST.rows, Math.ceil(LARGEST.cells / variables)),
          missingShare + HIDDEN_SHARE * (1 - missingShare),
        ]
      : [Math.min(table.rows, MOST_ROWS) >> 1, 1];
  const levels = columns.map((at) => table.columns[at].levels.length);
  const incomplete = levels.map((own) => ({ gaps: rows * madeShare, levels: own }));
  const shape = { rows, variables, cellsToMake: rows * variables * madeShare, levels, incomplete };
  return methodSeconds(findMethod(job, method), shape, effort);
}

import { type Frame, takeRows } from '../../core/frame';
import type { Glimpse } from '../../core/progress';
import { Random } from '../../core/random';
import { estimateMissing } from '../common/estimates';
import type { ImputationModel, Task } from '../contract';

const GLIMPSES = 8;

export function incompleteRows({ rows, variables }: Frame): Int32Array {
  const isIncomplete = (row: number): boolean => variables.some(({ values }) => Number.isNaN(values[row]));
  return new Int32Array(rows).map((_, row) => row).filter(isIncomplete);
}

/**
 * A `TrainingSpec.glimpse` that follows a few gaps. `freeze` gives a model with the weights as they
 * stand. It gets a task of its own, so watching changes neither the result nor the progress bar.
 */
export function glimpseOf(
  frame: Frame,
  freeze: () => Pick<ImputationModel, 'predict'>,
  task: Task,
): () => Promise<Glimpse[]> {
  const rows = incompleteRows(frame).subarray(0, GLIMPSES);
  return async () => {
    if (rows.length === 0) return [];
    const quiet = { ...task, random: new Random(0), progress: task.progress.silent() };
    const gaps = (await estimateMissing(freeze(), takeRows(frame, rows), quiet)).flatMap(
      (estimates, variable) =>
        Array.from(estimates.rows, (at, i) => ({ row: rows[at], variable, value: estimates.value[i] })),
    );
    return Array.from(rows, (row, turn) => {
      const inRow = gaps.filter((gap) => gap.row === row);
      return inRow[turn % inRow.length];
    });
  };
}

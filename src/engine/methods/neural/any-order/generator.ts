// From a network that completes rows to all that a synthesizer offers.
import { blankFrame, copyFrame, type Frame, takeRows } from '../../../core/frame';
import type { Stored } from '../../../core/stored';
import type { Shape, Value } from '../../../models/nn/graph/value';
import { exportByRows } from '../../../models/nn/model';
import type { Model } from '../../../models/nn/graph/onnx';
import type { Pass } from '../../../models/nn/pass';
import { partsOf } from '../../common/blocks';
import type { GenerativeModel } from '../../contract';
import type { Complete } from '../from-draws';

/** Bounds the memory of a turn's outputs. */
export const ROWS_AT_ONCE = 2048;
const BATCHES = { few: 64, many: 256 };

export const inParts =
  (complete: Complete): Complete =>
  async (partial, task) => {
    const whole = copyFrame(partial);
    const all = new Int32Array(partial.rows).map((_, row) => row);
    for (const [rows, part] of partsOf(all, ROWS_AT_ONCE, task)) {
      const drawn = await complete(takeRows(partial, rows), part);
      whole.variables.forEach(({ values }, at) => values.set(drawn.variables[at].values, rows[0]));
      drawn.texts?.forEach(({ values }, at) =>
        whole.texts?.[at].values.splice(rows[0], rows.length, ...values),
      );
    }
    return whole;
  };

export function generativeModelOf(
  like: Frame,
  complete: Complete,
  save: () => Stored,
  holds: string[],
): GenerativeModel {
  const blank = blankFrame(like, 0);
  return {
    sample: (rows, task) => complete(blankFrame(blank, rows), task),
    complete,
    save,
    holds: ['the weights of a network trained on the rows', 'up to 1,000 quantiles of each number', ...holds],
  };
}

/** Gives the model that suits a number of rows. A model's shapes are fixed, and a short batch is padded. */
export function exportOnDemand<In extends string, Out extends string>(
  shapes: (batch: number) => Record<In, Shape>,
  forward: (inputs: Record<In, Value>, pass: Pass) => Record<Out, Value>,
): (rows: number) => Model<In, Out> {
  const models: Partial<Record<number, Model<In, Out>>> = {};
  return (rows) => {
    const batch = rows < BATCHES.many / 2 ? BATCHES.few : BATCHES.many;
    return (models[batch] ??= exportByRows(batch, shapes, forward));
  };
}

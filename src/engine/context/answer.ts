import type { Runtime } from '../compute/runtime';
import type { Progress } from '../core/progress';
import { COMPONENTS } from './layout';
import { classChances, componentWeights, NumberMixture } from './mixture';
import { type Depth, runNetwork } from './network';
import type { Question, Retriever } from './retriever';
import type { Axis, CategoryAxis, NumberAxis } from './space';

/** How to run the model. */
export interface Run {
  runtime: Runtime;
  progress: Progress;
  depth: Depth;
}

/** The model's answer for one gap. It is valid only until the next answer is given. */
export type Answer = {
  row: number;
  depth: number;
  /** Of the hint and each donor; the hint's row is -1. */
  weights: Float64Array;
  donorRows: Int32Array;
} & (
  | { kind: 'number'; axis: NumberAxis; mixture: NumberMixture }
  | { kind: 'category'; axis: CategoryAxis; chances: Float64Array }
);

/** Retrieves, runs the network and decodes, a batch at a time. Answers come in the order of the rows. */
export async function answerEach(
  retriever: Retriever,
  axis: Axis,
  question: Question,
  { runtime, progress, depth }: Run,
  receive: (answer: Answer) => void,
): Promise<void> {
  const { queries, rows } = question;
  for (let done = 0; done < rows.length;) {
    await progress.reach(done / rows.length);
    const { batch, heads, depths } = await runtime.use(async (compute) => {
      const batch = await retriever.retrieve(compute, {
        ...question,
        rows: rows.subarray(done, done + compute.batch),
      });
      return { batch, ...(await runNetwork(compute, batch.tokens, depth)) };
    });
    const mixture = new NumberMixture(batch, heads);
    batch.rows.forEach((row, cell) => {
      const weights = componentWeights(heads, cell);
      const donorRows = batch.donorRows.subarray(cell * COMPONENTS, (cell + 1) * COMPONENTS);
      const depth = depths[cell];
      receive(
        axis.kind === 'number'
          ? { row, depth, weights, donorRows, kind: 'number', axis, mixture: mixture.load(cell, weights) }
          : {
              row,
              depth,
              weights,
              donorRows,
              kind: 'category',
              axis,
              chances: classChances(axis, queries, batch, cell, weights),
            },
      );
    });
    done += batch.rows.length;
  }
}

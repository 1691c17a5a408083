// Draws gaps cell by cell, each given the cells drawn before it. From empty rows, that is synthesis.
import { copyFrame, type Frame, gapRows } from '../core/frame';
import type { Random } from '../core/random';
import { type Answer, answerEach, type Run } from './answer';
import { Beliefs } from './beliefs';
import { blockRows, type Context } from './context';

/** A drawn number moves onto the nearest known one if at least this many rows hold that. */
const SHARED_BY = 2;
/** How many of a row's latest donors are kept from lending it another cell. */
const REMEMBERED_DONORS = 16;

export interface Chain {
  /** The variables to draw, in order, each with those that its metric may look at; by default, all. */
  steps: { target: number; given?: number[] }[];
  /** Keeps one real row from lending a new row several cells, and so being rebuilt. */
  freshDonors: boolean;
}

export async function drawGaps(
  context: Context,
  partial: Frame,
  { steps, freshDonors }: Chain,
  run: Run,
  random: Random,
): Promise<Frame> {
  const frame = copyFrame(partial);
  const size = blockRows(context.space);
  const blocks = Math.ceil(frame.rows / size);
  for (let block = 0; block < blocks; block++) {
    const queries = new Beliefs(context.space, viewRows(frame, block * size, (block + 1) * size));
    const lenders = new Int32Array(queries.rows * REMEMBERED_DONORS).fill(-1);
    const lendersOf = (row: number): Int32Array =>
      lenders.subarray(row * REMEMBERED_DONORS, (row + 1) * REMEMBERED_DONORS);

    for (const [step, { target, given }] of steps.entries()) {
      const rows = gapRows(queries.frame.variables[target]);
      if (rows.length === 0) continue;
      const from = (block + step / steps.length) / blocks;
      const progress = run.progress.part(from, from + 1 / steps.length / blocks);
      const salt = random.bits();
      const question = {
        queries,
        rows,
        keyOf: (row: number) => salt + row,
        barred: freshDonors ? lendersOf : undefined,
      };
      const metric = context.metric(target, given);
      context.rehint(queries, rows, metric);
      await answerEach(
        context.retriever(metric),
        context.space.axes[target],
        question,
        { ...run, progress },
        (answer) => {
          const { value, donor } = drawCell(answer, context.donors.values[target], random);
          queries.settle(answer.row, target, value);
          lendersOf(answer.row)[step % REMEMBERED_DONORS] = donor;
        },
      );
    }
  }
  return frame;
}

function drawCell(
  answer: Answer,
  donorValues: Float64Array,
  random: Random,
): { value: number; donor: number } {
  const { weights, donorRows } = answer;
  if (answer.kind === 'category') {
    const value = random.weighted(answer.chances);
    const lent = weights.map((weight, i) => (i > 0 && donorValues[donorRows[i]] === value ? weight : 0));
    const lender = random.weighted(lent);
    return { value, donor: lent[lender] > 0 ? donorRows[lender] : -1 };
  }
  const component = random.weighted(weights);
  const donor = donorRows[component];
  const score = answer.mixture.drawFrom(component, random);
  if (score === undefined) return { value: donorValues[donor], donor };
  const { scale } = answer.axis;
  const value = scale.value(score);
  const code = scale.code(value);
  return { value: scale.counts[code] >= SHARED_BY ? scale.distinct[code] : value, donor };
}

/** Some consecutive rows, sharing the frame's own arrays. */
export function viewRows(frame: Frame, from: number, to: number): Frame {
  return {
    rows: Math.min(to, frame.rows) - from,
    variables: frame.variables.map((variable) => ({
      ...variable,
      values: variable.values.subarray(from, to),
    })),
  };
}

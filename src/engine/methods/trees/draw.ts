// A random completion. Columns are drawn in turn, each given the known cells and those drawn before it,
// so a row's cells agree. Each draw refits on a fresh random part of the rows, so draws differ by what
// the table leaves uncertain about the model too, as Rubin's rules require.
import { copyFrame, type Frame } from '../../core/frame';
import type { BinnedRows } from '../../trees/bins';
import { boost } from '../../trees/boost';
import type { Task } from '../contract';
import { classAnswers, marginalAnswers, numberAnswers, type Answers } from './answers';
import { takeExamples, type ColumnProblem } from './column';

/** About the share of distinct rows in a bootstrap sample. The rest lend their errors. */
const FITTED_SHARE = 0.63;

async function refit(
  problem: ColumnProblem,
  table: BinnedRows,
  gaps: BinnedRows,
  drawn: Set<number>,
  task: Task,
): Promise<Answers> {
  const { random, progress } = task;
  const stillMissing = problem.links.filter(({ variable }) => !drawn.has(variable));
  const examples = problem.examplesLikeGaps(table, stillMissing, random);
  const order = random.permutation(examples.data.rows);
  const cut = Math.round(FITTED_SHARE * order.length);
  const [fitted, heldOut] = [order.subarray(0, cut), order.subarray(cut)].map((rows) =>
    takeExamples(examples, rows),
  );
  const model = await boost(fitted, problem.options(task), progress.part(0, 0.9), heldOut);
  if (examples.classes > 0) return classAnswers(problem.classes, model.respond(gaps));
  const [lenders, borrowers] = [heldOut.data, gaps].map((data) => ({
    data,
    predictions: model.respond(data)[0],
  }));
  return numberAnswers(lenders, heldOut.targets, borrowers, progress.part(0.9, 1));
}

export async function drawCompletion(
  frame: Frame,
  problems: ColumnProblem[],
  table: BinnedRows,
  task: Task,
): Promise<Frame> {
  const completion = copyFrame(frame);
  const soFar = { ...table, bins: table.bins.slice() };
  const drawn = new Set<number>();
  for (const problem of problems) {
    const { index, gaps } = problem;
    const progress = task.progress.part(drawn.size / problems.length, (drawn.size + 1) / problems.length);
    const answers = problem.learnable
      ? await refit(problem, table, problem.inputs(soFar, gaps), drawn, { ...task, progress })
      : marginalAnswers(problem.variable);
    gaps.forEach((row, gap) => {
      const value = (completion.variables[index].values[row] = answers.draw(gap, task.random));
      soFar.bins[row * table.features.length + index] = table.features[index].binOf(value);
    });
    drawn.add(index);
  }
  return completion;
}

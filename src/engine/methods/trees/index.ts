// Chained gradient boosting: each column with gaps is predicted from the others.
import { missingRows, type Frame } from '../../core/frame';
import { stages } from '../../core/progress';
import { clamp, countBelow } from '../../core/statistics';
import { quoted } from '../../core/words';
import { binFrame, chooseBins, MOST_BINS } from '../../models/trees/bins';
import { DEFAULT_OPTIONS } from '../../models/trees/boost';
import { type AnswerRows, predictByRows } from '../common/blocks';
import { treeTargets } from '../common/cost';
import type { Effort, ImputationModel, Imputer, JobSize, Task } from '../contract';
import { type Answers, classAnswers, marginalAnswers } from './answers';
import { BUDGETS, fitChain, runChain } from './chain';
import { LEAST_KNOWN, MOST_FEATURES, MOST_ROWS, poseProblems } from './column';

/** On a small table, finer bins cost most of the time and buy no accuracy. */
const ROWS_A_BIN = 40;
const LEAST_BINS = 32;

const ROWS_AT_ONCE = 65_536;

async function fitModel(frame: Frame, task: Task): Promise<ImputationModel> {
  const stage = stages(task, { posing: 1, fitting: 49 });
  const problems = await poseProblems(frame, stage.posing);
  const most = clamp(Math.round(frame.rows / ROWS_A_BIN), LEAST_BINS, MOST_BINS);
  const binnings = frame.variables.map((variable) =>
    chooseBins(variable, variable.kind === 'number' ? most : MOST_BINS),
  );
  const table = binFrame(frame, binnings);
  for (const { variable } of problems.filter(({ known }) => known.length < LEAST_KNOWN)) {
    task.warn(
      `${quoted(variable.name)} has too few known cells for trees, so its mean or commonest value is used.`,
    );
  }
  const learnable = problems.filter((problem) => problem.learnable);
  const fits = await fitChain(learnable, table, stage.fitting);
  const { chainedPasses } = BUDGETS[task.effort];

  const answerRows: AnswerRows = async (rows, { progress }) => {
    const binned = binFrame(rows, binnings);
    const missing = rows.variables.map(missingRows);
    const own = learnable.map(({ index }) => missing[index]);
    const responses = await runChain(fits, binned, own, chainedPasses, async (at, pass) => {
      await progress.step(pass, chainedPasses).reach(at / fits.length);
      return fits[at].passes[pass];
    });
    const answers: Answers[] = [];
    fits.forEach(({ problem, residuals }, at) => {
      answers[problem.index] =
        residuals?.({ data: problem.inputs(binned, own[at]), predictions: responses[at][0] }) ??
        classAnswers(problem.variable.levels, problem.classes, responses[at]);
    });
    return (row, variable) =>
      (answers[variable] ??= marginalAnswers(frame.variables[variable])).distribution(
        countBelow(missing[variable], row),
      );
  };
  return {
    isDeterministic: true,
    predict: predictByRows(ROWS_AT_ONCE, answerRows),
  };
}

function secondsFor({ rows, variables }: JobSize, targets: number, effort: Effort): number {
  const { folds, chainedPasses } = BUDGETS[effort];
  const oneModel =
    3e-7 * (Math.min(rows, MOST_ROWS) + Math.min(1000, 8 * rows)) * Math.min(variables, MOST_FEATURES) +
    1e-6 * rows;
  return oneModel * targets * (folds - 1 + chainedPasses);
}

export const trees: Imputer = {
  name: 'trees',
  title: 'Boosted trees',
  useWhen: 'you want the familiar chained approach, or a second opinion that uses no pretrained model.',
  settings: [
    {
      key: 'rounds',
      label: 'Most rounds',
      help: 'The most rounds of boosting for a column. Fewer are used once held-out rows stop gaining.',
      kind: 'number',
      default: DEFAULT_OPTIONS.rounds,
      min: 10,
      max: 1000,
      step: 10,
    },
    {
      key: 'leaves',
      label: 'Leaves in a tree',
      help: 'More leaves follow finer patterns, and take longer.',
      kind: 'number',
      default: DEFAULT_OPTIONS.leaves,
      min: 2,
      max: 255,
      step: 1,
    },
  ],
  cost: (size, effort) => secondsFor(size, size.variables, effort),
  seconds: (shape, effort) => secondsFor(shape, treeTargets(shape), effort),
  fit: fitModel,
  fitShare: () => 0.92,
};

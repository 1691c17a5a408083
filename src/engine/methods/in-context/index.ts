import { SECONDS_A_CELL } from '../../models/in-context/answer';
import type { Imputer, Method, Synthesizer } from '../contract';
import { BUDGETS, metricSeconds, SETTINGS } from './budget';
import { fitInContext } from './impute';
import { synthesizeInContext } from './synthesize';

const START_SECONDS = 0.5;
const SECONDS_A_VARIABLE = 0.05;

const card: Method = {
  name: 'context',
  title: 'In-context model',
  useWhen: 'you want accurate answers that name the rows they came from, with no training on your table.',
  settings: SETTINGS,
  cost: ({ variables, cellsToMake }, effort) =>
    START_SECONDS + variables * SECONDS_A_VARIABLE + cellsToMake * BUDGETS[effort].passes * SECONDS_A_CELL,
};

export const inContextImputer: Imputer = {
  ...card,
  fit: fitInContext,
  seconds({ rows, incomplete, cellsToMake }, effort) {
    const { passes, donors } = BUDGETS[effort];
    const answered = cellsToMake * (1 + (passes - 1) * Math.min(1, donors / rows));
    return START_SECONDS + incomplete.length * metricSeconds(rows) + answered * SECONDS_A_CELL;
  },
  fitShare({ rows }, effort) {
    const { passes, donors } = BUDGETS[effort];
    const donorPasses = 0.05 + (passes - 1) * Math.min(1, donors / rows);
    return donorPasses / (donorPasses + 1);
  },
};

export const inContextSynthesizer: Synthesizer = {
  ...card,
  completes: true,
  fit: synthesizeInContext,
  seconds: ({ rows, variables, cellsToMake }) =>
    START_SECONDS + variables * metricSeconds(rows) + cellsToMake * SECONDS_A_CELL,
};

// What the effort means to the stack.
import { clamp, sum } from '../../core/statistics';
import { groupSize } from '../../models/gaussian/groups';
import { SECONDS_A_CELL } from '../../models/in-context/answer';
import { indicators, treeTargets } from '../common/cost';
import type { Effort, JobShape, JobSize } from '../contract';
import { metricSeconds } from '../in-context/budget';
import { networkSeconds } from './network';

/** Below this many gaps in a column, sparing the in-context model saves little and loses the donors' names. */
export const MANY_MISSING = 1500;
const CHEAP_SECONDS_A_CELL = 3e-5;

export interface StackingBudget {
  /** The most rows that anything is fitted to, and the most of them that one search looks through. */
  rows: number;
  donors: number;
  /** The fewest and the most known cells of a variable that are hidden to try the base learners on. */
  trials: [number, number];
  /** The most trees in one model, the fewest models averaged for a variable, and their learning rate. */
  trees: number;
  models: number;
  rate: number;
  /** How many Gaussian mixtures are averaged. A multiple of 2. */
  mixtures: number;
  /** Up to this many gaps among the donors are answered twice, the first time only to sharpen the searches. */
  earlyCells: number;
  /** With more, only those of columns where the in-context model takes this share off the squared error. */
  refiningGain: number;
  /** Where gaps are many, it is asked about a cell only if it is expected to take off this share of the mean squared error. */
  leastGain?: Record<'number' | 'category', number>;
  /** About this share of such cells then is, for the estimate of time. */
  usuallyAsked: number;
  /** Taken off the in-context model's patience in a job with more than `earlyCells`. */
  haste: number;
  fitsNetwork?: true;
}

export const BUDGETS: Record<Effort, StackingBudget> = {
  fast: {
    rows: 20_000,
    donors: 6144,
    trials: [60, 250],
    trees: 100,
    models: 1,
    rate: 0.2,
    mixtures: 2,
    earlyCells: 0,
    refiningGain: Infinity,
    haste: 0,
    leastGain: { number: 0.4, category: 0.2 },
    usuallyAsked: 0.1,
  },
  balanced: {
    rows: 32_768,
    donors: 16_384,
    trials: [150, 500],
    trees: 300,
    models: 1,
    rate: 0.12,
    mixtures: 8,
    earlyCells: 20_000,
    refiningGain: 0.15,
    haste: 1.5,
    leastGain: { number: 0.07, category: 0.02 },
    usuallyAsked: 0.4,
  },
  best: {
    rows: 65_536,
    donors: 65_536,
    trials: [1000, 2000],
    trees: 1200,
    models: 3,
    rate: 0.07,
    mixtures: 16,
    earlyCells: Infinity,
    refiningGain: 0,
    haste: 0,
    usuallyAsked: 1,
    fitsNetwork: true,
  },
};

/** Where gaps are few, the in-context model answers them all for less than large mixtures would cost. */
export const mixtureRows = ({ rows, cellsToMake }: JobSize): number =>
  Math.min(rows, Math.max(4000, 2 * cellsToMake));

/** Rough seconds on one core for the trees and the mixtures, which other threads can fit. */
export function learnerSeconds(
  size: JobSize,
  { models, rate, mixtures }: StackingBudget,
  targets: number = size.variables,
): number {
  const { rows, variables } = size;
  const trees =
    (4e-8 * (rows + Math.min(1000, 2 * rows)) * Math.min(variables + 2, 34) * targets * models) / rate;
  const root = Math.sqrt(mixtureRows(size));
  const rowsRead = 5 * root ** 2 + 13 * root * Math.min(root, 25);
  return trees + 0.4 * root * mixtures * rowsRead * (2e-8 + 3e-10 * Math.min(variables, 30) ** 2);
}

function gaussianSeconds({ rows, variables, cellsToMake }: JobSize): number {
  const width = groupSize(variables);
  const gaps = (width * cellsToMake) / (rows * variables || 1);
  const aRow = 7e-10 * variables * (width + gaps ** 3 / width / 2) || 0;
  return 0.4 + (6 * Math.min(rows, 2500) + 4 * rows) * aRow + 5e-9 * variables * width ** 2;
}

/** Whether all the donors' own gaps are answered while fitting, which sharpens every later search. */
export const refinesDonors = ({ rows, cellsToMake }: JobSize, effort: Effort): boolean =>
  cellsToMake * Math.min(1, BUDGETS[effort].rows / rows) <= BUDGETS[effort].earlyCells;

/** Rough seconds on one core for each stage. By default, every variable has gaps. */
export function stageSeconds(
  size: JobSize,
  effort: Effort,
  targets: Record<'trees' | 'context', number> = { trees: size.variables, context: size.variables },
): Record<'gaussian' | 'network' | 'stack' | 'predict', number> {
  const { rows, variables, cellsToMake } = size;
  const budget = BUDGETS[effort];
  const fitted = Math.min(rows, budget.rows);
  const ofDonors = { rows: fitted, variables, cellsToMake: (cellsToMake * fitted) / (rows || 1) };
  const trials = Math.min(clamp(cellsToMake / targets.context / 4, ...budget.trials), rows);
  const early = refinesDonors(size, effort) ? ofDonors.cellsToMake : 0;
  const asked = cellsToMake < MANY_MISSING * targets.context ? 1 : budget.usuallyAsked;
  return {
    gaussian: gaussianSeconds(ofDonors),
    network: budget.fitsNetwork ? networkSeconds(size) : 0,
    stack:
      learnerSeconds(ofDonors, budget, targets.trees) +
      targets.context * (metricSeconds(rows) + trials * SECONDS_A_CELL) +
      early * SECONDS_A_CELL,
    predict: cellsToMake * (CHEAP_SECONDS_A_CELL + asked * SECONDS_A_CELL),
  };
}

export const stackingSeconds = (size: JobSize, effort: Effort): number =>
  sum(Object.values(stageSeconds(size, effort)));

/** The stages' estimates are generous, but leave out what many classes cost the Gaussian. */
const CLOSER = { share: 0.65, indicatorCell: 2e-6, mostRows: 6000 };

export function closerStackingSeconds(shape: JobShape, effort: Effort): number {
  const targets = { trees: treeTargets(shape), context: Math.max(1, shape.incomplete.length) };
  return (
    CLOSER.share * sum(Object.values(stageSeconds(shape, effort, targets))) +
    CLOSER.indicatorCell * indicators(shape) * Math.min(shape.rows, CLOSER.mostRows)
  );
}

// Measures any method by running it again with some known cells hidden.
import { type Frame, knownRows, takeRows } from '../../core/frame';
import { clamp, sum } from '../../core/statistics';
import { sizeOfJob } from '../../impute/fit';
import { structureOfSample } from '../../impute/people/structure';
import type { Estimator } from '../../impute/types';
import { methodSeconds } from '../../job/cost';
import type { Effort, JobShape, Method, Task } from '../../methods/contract';
import { simpleFills, withBestBaseline } from './people/baselines';
import { HIDDEN_SHARE, LEAST_KNOWN, ProbePlan } from './probes';
import { rowsWithin } from './sample';
import { trialsOf, type Trial } from './trials';

/** Less data means larger errors, so only very large tables are sampled. */
const LARGEST = { rows: 50_000, cells: 1_000_000 };
/** By the method's own estimate of its cost, never by the clock, so that results repeat. One run is always made. */
const BUDGET_SECONDS: Record<Effort, number> = { fast: 10, balanced: 40, best: 160 };
const MOST_RUNS = 10;
/** Enough to know an RMSE to about 5%, and a coverage to about 2 points. */
const ENOUGH_TRIALS = 300;

export interface Backtest {
  /** For each variable. Empty where it was not asked for, or has too few known cells. */
  trials: Trial[][];
  /** Where people have several rows: the name of each variable's baseline. */
  baselines?: string[];
  runs: number;
  /** How many of the frame's rows were used. */
  rows: number;
}

function countRuns(secondsARun: number, trialsARun: number, effort: Effort): number {
  const affordable = clamp(Math.floor(BUDGET_SECONDS[effort] / secondsARun), 1, MOST_RUNS);
  return Math.min(affordable, Math.ceil(ENOUGH_TRIALS / trialsARun));
}

/** Rough seconds for all the runs. */
export function backtestSeconds(method: Method, whole: JobShape, effort: Effort): number {
  const rows = Math.min(whole.rows, LARGEST.rows, LARGEST.cells / whole.variables);
  const sample = { ...whole, rows, cellsToMake: (whole.cellsToMake * rows) / whole.rows };
  const hidden = whole.incomplete
    .map(({ gaps }) => rows * (1 - gaps / whole.rows))
    .filter((known) => known >= LEAST_KNOWN)
    .map((known) => HIDDEN_SHARE * known);
  const runs = countRuns(method.cost(sample, effort), Math.min(...hidden), effort);
  return runs * methodSeconds(method, { ...sample, cellsToMake: sample.cellsToMake + sum(hidden) }, effort);
}

export async function backtest(
  whole: Frame,
  wanted: number[],
  estimator: Estimator,
  task: Task,
): Promise<Backtest> {
  const { random, progress, effort } = task;
  const stage = progress.split({ planning: 1, runs: 49 });
  const sampled = rowsWithin(whole, LARGEST, random, estimator.structure?.sequences);
  const frame = sampled ? takeRows(whole, sampled) : whole;
  const structure =
    estimator.structure && sampled ? structureOfSample(estimator.structure, sampled) : estimator.structure;
  const variables = wanted.filter((variable) => knownRows(frame.variables[variable]).length >= LEAST_KNOWN);
  const plan = await ProbePlan.create(
    frame,
    variables,
    random,
    stage.planning,
    estimator.rules,
    structure?.sequences,
  );

  const trials = frame.variables.map((): Trial[] => []);
  const seconds = estimator.cost(sizeOfJob(frame), effort);
  const gappy = variables.filter((variable) => !plan.nearlyComplete.has(variable));
  const fewestKnown = Math.min(...gappy.map((variable) => knownRows(frame.variables[variable]).length));
  let runs = variables.length > 0 ? countRuns(seconds, HIDDEN_SHARE * fewestKnown, effort) : 0;
  for (let run = 0; run < runs; run++) {
    const probing = plan.next(runs);
    if (run === 0) {
      const fewest = Math.min(...gappy.map((variable) => probing.rows[variable].length));
      runs = countRuns(seconds, fewest, effort);
    }
    const part = stage.runs.step(run, runs);
    const estimates = await estimator.estimate(probing.frame, { ...task, progress: part }, sampled);
    for (const j of variables) {
      const given = probing.frame.variables[j];
      // A hidden time must not be found again by the order that it gave.
      const isTold = structure && j !== structure.time?.variable && !structure.ids.includes(j);
      const fills = isTold ? simpleFills(given, structure) : undefined;
      trials[j].push(...trialsOf(frame.variables[j], given, estimates[j], probing.rows[j], fills));
    }
  }
  if (!structure) return { trials, runs, rows: frame.rows };
  const best = trials.map((own, j) => withBestBaseline(frame.variables[j], own));
  return {
    trials: best.map((own) => own.trials),
    baselines: best.map(({ name }) => name),
    runs,
    rows: frame.rows,
  };
}

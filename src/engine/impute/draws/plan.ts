// What every chain of one table shares: each variable's coding, and what it is predicted from.
import type { Design } from '../../analysis/design';
import { type Frame, knownRows, missingRows, sampleRows } from '../../core/frame';
import { coarsen, dependence } from '../../models/trees/association';
import { type Binning, chooseBins } from '../../models/trees/bins';
import type { Task } from '../../methods/contract';
import type { SortedPanel } from '../../methods/longitudinal/layout';
import { personMeans } from '../../methods/longitudinal/timeline';
import { type Tie, withBlocks } from './blocks';
import { type Coding, codingOf, type Needs } from './coding';
import type { Equation } from './conditional';

/** The user's analysis, in the terms of the frame that the chain runs on. */
export interface Substantive {
  design: Pick<Design, 'family' | 'outcome' | 'regressors' | 'factors'>;
  /** For each of the design's inputs: its variable, and the way from that variable's values to the column's own. */
  inputs: { variable: number; toOwn(value: number): number; range?: [number, number] }[];
}

/** The people of a frame whose rows are sorted by them. */
export type Levels = Pick<SortedPanel, 'timeline' | 'roles'>;

/** What the table's rules and its people mean for a chain. */
export interface Ruled {
  ties: readonly Tie[];
  /** The variables that are only learnt from, such as those that say which rows lack the cells of a skip pattern. */
  indicators: readonly number[];
  levels?: Levels;
}

export interface ChainPlan {
  frame: Frame;
  codings: Coding[];
  /** How trees see each variable. */
  binnings: Binning[];
  /** One for each variable with gaps, in the order of their visits. */
  equations: Equation[];
  substantive?: Substantive & { equation: Equation };
  levels?: Levels;
}

/** These bound the cost of one regression, whatever the table's size. */
export const MOST_ROWS = 50_000;
export const MOST_PREDICTORS = 60;
/** Fewer known cells for each predictor make draws that are mostly noise. */
const ROWS_A_PREDICTOR = 3;
const NUMBER_BINS = 32;
const SCREENING_ROWS = 3000;

function needsOf(variable: number, substantive?: Substantive): Needs {
  const place = substantive?.inputs.findIndex((input) => input.variable === variable) ?? -1;
  if (!substantive || place < 0) return {};
  const { outcome, factors } = substantive.design;
  const isTransformed = place === 0 && !outcome.isMainEffect;
  const scale = (value: number): number => outcome.of(Float64Array.of(value));
  const { range } = substantive.inputs[place];
  return { allLabels: true, range, asLabels: factors.includes(place), ...(isTransformed && { scale }) };
}

export const isFixed = ({ levels }: Pick<ChainPlan, 'levels'>, variable: number): boolean =>
  levels?.roles[variable]?.kind === 'fixed';

/** The known rows, or for a fixed variable the first row of each person who has one. */
function examplesOf(frame: Frame, variable: number, levels?: Levels): Int32Array {
  if (!levels || !isFixed({ levels }, variable)) return knownRows(frame.variables[variable]);
  const means = personMeans(levels.timeline, frame.variables[variable].values);
  return levels.timeline.starts.filter((_, who) => Number.isFinite(means[who]));
}

export async function planChain(
  frame: Frame,
  substantive: Substantive | undefined,
  { ties, indicators, levels }: Ruled,
  { random, progress }: Task,
): Promise<ChainPlan> {
  const all = [...frame.variables.keys()];
  const codings = frame.variables.map((variable, at) => codingOf(variable, needsOf(at, substantive)));
  const coarse = sampleRows(frame, SCREENING_ROWS, random).variables.map((variable) => coarsen(variable, 5));
  const analysed = substantive?.inputs.map(({ variable }) => variable) ?? [];

  /** Where not all fit, the analysis' own variables come first: leaving one out would flatten its coefficient. */
  function equationOf(variable: number): Equation {
    const known = random
      .shuffle(examplesOf(frame, variable, levels))
      .slice(0, MOST_ROWS)
      .sort();
    const strengths = coarse.map((other) => dependence(coarse[variable], other));
    const predictors = analysed.includes(variable) ? analysed.filter((other) => other !== variable) : [];
    // No known cell can tell the coefficient of its own absence, which would shift all its gaps at random.
    const blind = indicators.filter((at) => known.every((row) => frame.variables[at].values[row] === 0));
    // A person's effects stand for their id.
    blind.push(...all.filter((at) => levels?.roles[at]?.kind === 'id'));
    let room = Math.min(MOST_PREDICTORS, known.length / ROWS_A_PREDICTOR);
    for (const other of predictors) room -= codings[other].features.length;
    for (const other of all.toSorted((a, b) => strengths[b] - strengths[a])) {
      const { length } = codings[other].features;
      if (other === variable || length > room || predictors.includes(other) || blind.includes(other))
        continue;
      predictors.push(other);
      room -= length;
    }
    return { variable, gaps: missingRows(frame.variables[variable]), known, predictors };
  }

  const equations: Equation[] = [];
  for (const variable of all) {
    await progress.reach(variable / all.length);
    if (frame.variables[variable].values.includes(NaN)) equations.push(equationOf(variable));
  }
  return {
    frame,
    levels,
    codings,
    binnings: frame.variables.map((own) => chooseBins(own, own.kind === 'number' ? NUMBER_BINS : undefined)),
    equations: withBlocks(
      equations.sort((a, b) => a.gaps.length - b.gaps.length),
      ties,
      frame,
    ),
    substantive: substantive && { ...substantive, equation: equationOf(analysed[0]) },
  };
}

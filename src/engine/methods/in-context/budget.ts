// What the effort and the settings mean to the in-context model.
import { LAYERS } from '../../backends/round-layout';
import type { Run } from '../../models/in-context/answer';
import type { Effort, Setting, Task } from '../contract';

export const BUDGETS: Record<Effort, { passes: number; donors: number; patience: number }> = {
  fast: { passes: 1, donors: 12_288, patience: -1.5 },
  balanced: { passes: 2, donors: 32_768, patience: 0 },
  best: { passes: 3, donors: 65_536, patience: 1.5 },
};

/** Rough seconds on one core to tune one variable's metric. */
export const metricSeconds = (rows: number): number => 0.004 + 4.6e-5 * Math.min(rows, 1000);

export const SETTINGS: Setting[] = [
  {
    key: 'earlyExit',
    kind: 'switch',
    default: true,
    label: 'Early exit',
    help: 'A cell leaves the network as soon as another round would hardly improve its answer.',
  },
  {
    key: 'layers',
    kind: 'number',
    default: LAYERS,
    min: 1,
    max: LAYERS,
    step: 1,
    label: 'Layers',
    help: 'The most rounds of searching for donors that a cell may take. Fewer are faster and less accurate.',
  },
];

export const runOf = ({ runtime, progress, settings, effort }: Task): Run => ({
  runtime,
  progress,
  depth: {
    layers: Math.round(Number(settings.layers)),
    earlyExit: Boolean(settings.earlyExit),
    patience: BUDGETS[effort].patience,
  },
});

/** The exits' threshold is set for best guesses. A draw takes the whole shape, which deeper layers go on improving. */
const DRAWING_PATIENCE = 1.5;

export function drawingRunOf(task: Task): Run {
  const run = runOf(task);
  return { ...run, depth: { ...run.depth, patience: BUDGETS[task.effort].patience + DRAWING_PATIENCE } };
}

/** The donors' own gaps are only a means, so each pass over them takes one round. */
export const refiningRunOf = (task: Task): Run => ({
  ...runOf(task),
  depth: { layers: 1, earlyExit: false },
});

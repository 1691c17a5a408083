// MIAV (Chaibub Neto, ICLR 2026): a pretrained model rebuilds each column from noise of the same rank order.
import { InputError } from '../../../core/errors';
import type { Frame } from '../../../core/frame';
import { predictInContext } from '../../../models/in-context/predict';
import { imputeHotDeck } from '../../common/hot-deck';
import { requireRowPerPerson, stackRuns } from '../../common/runs';
import type { GenerativeModel, Synthesizer, Task } from '../../contract';
import { rebuildColumns } from './rebuild';

const FEWEST_ROWS = 4;

async function fitModel(frame: Frame, task: Task): Promise<GenerativeModel> {
  requireRowPerPerson(frame, 'MIAV');
  if (frame.rows < FEWEST_ROWS) {
    throw new InputError(
      `MIAV predicts each half of a table from the other, so it needs at least ${FEWEST_ROWS} rows.`,
    );
  }
  await task.progress.reach(0);
  const whole = await imputeHotDeck(frame, task);
  task.warn(
    'Each MIAV row is a changed version of one real row. The rows are shuffled, but can often be matched ' +
      'to their source: check the privacy figures, and raise the noise before sharing.',
  );
  const run = (running: Task): Promise<Float64Array[]> => rebuildColumns(whole, predictInContext, running);
  return { sample: (rows, sampling) => stackRuns(whole, rows, sampling, run) };
}

export const miav: Synthesizer = {
  name: 'miav',
  title: 'MIAV',
  useWhen: 'you want a masked copy of each real row, and fidelity matters more than privacy.',
  settings: [
    {
      key: 'noise',
      label: 'Noise',
      help: "Above 0 this is noisy MIAV: each value's rank is blurred by this share of the ranks' standard deviation.",
      kind: 'number',
      default: 0,
      min: 0,
      max: 0.5,
      step: 0.01,
      ends: ['More faithful', 'More private'],
    },
  ],
  cost: ({ rows, variables, cellsToMake }) => 3e-4 * Math.max(rows * variables, cellsToMake),
  seconds: ({ rows, variables, cellsToMake }) =>
    5e-3 * variables + 1e-4 * Math.max(rows * variables, cellsToMake),
  fit: fitModel,
};

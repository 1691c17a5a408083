// RefiDiff (Ahamed, Ye and Cheng, AAAI 2026): trees fill the gaps, diffusion redraws them, and trees polish them.
import type { Frame } from '../../core/frame';
import { lossWeight, trainingSigmas } from '../../nn/diffusion/edm';
import { fit } from '../../nn/fit';
import { Weights } from '../../nn/weights';
import type { Effort, Estimates, Imputer, Method, Setting, Task } from '../contract';
import { rowBatches } from '../neural/batches';
import { allowance, type Budget, trainingSeconds } from '../neural/budget';
import { glimpseOf } from '../neural/gaps';
import { estimatesOf, imputerOf } from './answers';
import { BitCode, type Columns, DATA_SIGMA } from './code';
import { buildDenoiser } from './denoiser';
import { redraw } from './redraw';
import { Sampler, type Sampling } from './sampler';
import { meanFill, treePass } from './tree-pass';

const BUDGET: Budget = { epochs: 300, work: 8 };
const PLANS: Record<Effort, Sampling & { trajectories: number }> = {
  fast: { levels: 5, repeats: 2, trajectories: 4 },
  balanced: { levels: 8, repeats: 3, trajectories: 6 },
  best: { levels: 12, repeats: 5, trajectories: 10 },
};
const SECONDS_A_CALL = 4e-6;
const SECONDS_A_TREE_CELL = 2e-6;

function sizeFor(rows: number, columns: number): { width: number; batch: number } {
  if (rows < 200) return { width: 8, batch: 32 };
  return { width: columns <= 12 ? 16 : 32, batch: 128 };
}

/** Fits the denoiser to whole rows, filled cells and all. */
async function train(frame: Frame, code: BitCode, filled: Columns, task: Task): Promise<Sampler> {
  const { random, effort } = task;
  const { width, batch } = sizeFor(frame.rows, code.width);
  const weights = new Weights(random);
  const denoiser = buildDenoiser(weights, code.width, width);
  const freeze = (): Sampler => new Sampler(denoiser, [4 * batch, code.width], PLANS[effort]);
  async function estimate(partial: Frame, quiet: Task): Promise<Estimates[]> {
    const redrawn = await redraw(freeze(), code, code.expand(partial), PLANS[effort].trajectories, quiet);
    return estimatesOf(partial, code, redrawn.means, redrawn.deviations);
  }
  await fit(
    {
      ...rowBatches({ clean: code.scale(filled) }, frame.rows, batch, random),
      ...allowance(BUDGET, { rows: frame.rows, batch }, effort),
      weights,
      loss({ clean }, pass) {
        const sigma = trainingSigmas(pass, [batch, 1]);
        const denoised = denoiser(clean.add(pass.normal(clean.shape).mul(sigma)), sigma, pass);
        return denoised.sub(clean).square().mul(lossWeight(sigma, DATA_SIGMA)).mean();
      },
      rate: 5e-3,
      average: 0.99,
      glimpse: glimpseOf(frame, estimate, task),
    },
    task,
  );
  return freeze();
}

async function impute(frame: Frame, task: Task): Promise<Imputer> {
  const { effort, settings } = task;
  const stage = (from: number, to: number): Task => ({ ...task, progress: task.progress.part(from, to) });
  const code = new BitCode(frame);
  const means = meanFill(code);

  const warm = settings['warm-up'] ? await treePass(code, means, stage(0, 0.1)) : means;
  const sampler = await train(frame, code, warm, stage(0.1, 0.55));
  const redrawn = await redraw(sampler, code, code.given, PLANS[effort].trajectories, stage(0.55, 0.9));
  const rough = settings.diffusion ? redrawn.means : warm;
  const polished = settings.polish ? await treePass(code, rough, stage(0.9, 1)) : rough;
  return imputerOf(frame, code, sampler, redrawn, polished);
}

const stageSwitch = (key: string, label: string, help: string): Setting => ({
  key,
  label,
  help,
  kind: 'switch',
  default: true,
});

export const refidiff: Method = {
  name: 'refidiff',
  title: 'RefiDiff',
  useWhen:
    'you have thousands of rows, and want boosted trees that a diffusion model has prepared the way for.',
  trains: true,
  settings: [
    stageSwitch(
      'warm-up',
      'Warm up',
      'Trees fill the table that the network learns from. Without them, means do.',
    ),
    stageSwitch(
      'diffusion',
      'Redraw',
      'The last trees start from the network’s draws. Without it, it gives only ranges.',
    ),
    stageSwitch(
      'polish',
      'Polish',
      'Trees have the last word. Without them, the mean of the draws is the answer.',
    ),
  ],
  cost(size, effort) {
    const { levels, repeats, trajectories } = PLANS[effort];
    const aRow =
      SECONDS_A_CALL * 2 * levels * repeats * trajectories + SECONDS_A_TREE_CELL * size.variables ** 2;
    return trainingSeconds(BUDGET, size, effort) + aRow * size.rows;
  },
  impute,
};

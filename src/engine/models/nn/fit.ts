// The one training loop.
import { InputError } from '../../core/errors';
import type { Glimpse, TrainingReport } from '../../core/progress';
import { mean } from '../../core/statistics';
import type { TrainingSpec } from './training-spec';
import { traceTraining, workOf } from './routines';
import { type Check, Trainer } from './trainer';
import type { Work } from './work';

const CHECKS = 20;
const FEWEST_STEPS_A_CHECK = 20;
const MOST_RETRIES = 3;

export type Fitting = Omit<TrainingReport, 'guesses'>;

/** Trains `spec.weights` in place, and leaves them as they were at the best validation loss. */
export async function fit<Name extends string>(spec: TrainingSpec<Name>, work: Work): Promise<Fitting> {
  const { networks } = work;
  // Drawn in either case, so that what the method draws next is the same.
  const seed = work.random.bits();
  if (!networks) return train(spec, seed, work);
  const place = networks.used++;
  const saved = networks.weights.at(place);
  if (saved?.length === spec.weights.count) {
    spec.weights.load(saved);
    return { steps: 0, losses: [] };
  }
  if (saved) work.warn('The saved weights do not fit this version’s network, so it was trained again.');
  const fitting = await train(spec, seed, work);
  networks.weights[place] = spec.weights.save();
  return fitting;
}

async function train<Name extends string>(
  spec: TrainingSpec<Name>,
  seed: number,
  work: Work,
): Promise<Fitting> {
  const { progress, runtime } = work;
  const routines = traceTraining(spec);
  const steps = Math.max(1, Math.round(Math.min(spec.steps, spec.work / workOf(routines.train))));
  // The learning rate keeps its schedule, as it did in the training that was ended early.
  const lastStep = Math.max(1, Math.round(steps * progress.beginTraining()));
  const stepsACheck = Math.max(FEWEST_STEPS_A_CHECK, Math.ceil(steps / CHECKS));
  const trainer = new Trainer(spec, routines, steps, runtime, seed, progress);
  const report: Fitting & { glimpses: Glimpse[] } = { steps, losses: [], glimpses: [] };

  /** Gives the mean training loss, which is not finite if training diverged. */
  async function trainUntil(limit: number): Promise<number> {
    const losses: number[] = [];
    do {
      await progress.reach(trainer.step / lastStep, report);
      losses.push(await trainer.advance(limit));
    } while (trainer.step < limit && Number.isFinite(losses.at(-1)) && !progress.hasHadEnough);
    return mean(losses);
  }

  let best: (Check & { index: number }) | undefined;
  let retries = 0;
  const goesOn = (): boolean =>
    !best ||
    (trainer.step < lastStep &&
      !progress.hasHadEnough &&
      report.losses.length - best.index <= (spec.patience ?? 6));
  try {
    while (goesOn()) {
      const training = await trainUntil(Math.min(lastStep, trainer.step + stepsACheck));
      const check = Number.isFinite(training) ? await trainer.check() : undefined;
      if (!check) {
        if (++retries > MOST_RETRIES) break;
        await trainer.close();
        trainer.caution /= 4;
        continue;
      }
      if (!best || takeBetter(best, check, spec)) best = { ...(best ?? check), index: report.losses.length };
      report.losses.push({ step: trainer.step, training, validation: mean(check.validation) });
      if (spec.glimpse && progress.showsGlimpses) {
        spec.weights.load(best.weights);
        report.glimpses = await spec.glimpse();
      }
    }
  } finally {
    await trainer.close();
  }

  if (!best) {
    throw new InputError(
      'Training diverged, also at lower learning rates. Look for extreme values in the table, or choose Auto.',
    );
  }
  if (retries > MOST_RETRIES) work.warn('Training diverged, so the network is used as it was before that.');
  else if (progress.hasHadEnough && trainer.step < steps) {
    work.warn(`Training was stopped after ${trainer.step} of ${steps} steps, so the result may be rougher.`);
  }
  progress.endTraining(progress.hasHadEnough ? trainer.step / steps : 1);
  spec.weights.load(best.weights);
  return { steps, losses: report.losses };
}

/** Copies into `best` each network that `check` has improved on, or nearly, and says whether there was one. */
function takeBetter(
  best: Check,
  check: Check,
  { weights: { all }, tolerance = 0 }: Pick<TrainingSpec<string>, 'weights' | 'tolerance'>,
): boolean {
  const networks = best.validation.length;
  const improved = [...best.validation.keys()].filter(
    (at) => check.validation[at] < best.validation[at] + tolerance,
  );
  for (const network of improved) {
    best.validation[network] = Math.min(best.validation[network], check.validation[network]);
    let start = 0;
    for (const { data } of all) {
      const [from, to] = [network, network + 1].map((edge) => start + (edge * data.length) / networks);
      best.weights.set(check.weights.subarray(from, to), from);
      start += data.length;
    }
  }
  return improved.length > 0;
}

// Redraws the gaps with a model of whole rows: each step is taken several times, so gaps and known cells agree.
import type { Move, NumberStep } from '../../compute/diffusion';
import { type Device, onDevice, type Tensor } from '../../nn/device';
import { eulerMove, heunMove, karrasSigmas } from '../../nn/diffusion/edm';
import { STILL } from '../../nn/diffusion/move';
import { gather } from '../../nn/floats';
import { exportModel, type Model } from '../../nn/model';
import type { Work } from '../../nn/work';
import type { Cells } from '../neural/encoding';
import type { Denoiser } from './denoiser';

export interface Sampling {
  levels: number;
  repeats: number;
}

/** At this noise nothing of a row is left. The paper's 80 would spend half of our few levels above it. */
const MOST_SIGMA = 3;
const LEAST_SIGMA = 0.02;

/** Samples with the weights as they stood when it was made, `batch` trajectories at a time. */
export class Sampler {
  private readonly model: Model<'state' | 'sigma', 'clean'>;
  /** Each step starts from a level raised by churn. */
  private readonly steps: { from: number; to: number }[];

  constructor(
    denoiser: Denoiser,
    private readonly shape: readonly [batch: number, width: number],
    { levels, repeats }: Sampling,
  ) {
    this.model = exportModel({ state: shape, sigma: [1, 1] }, ({ state, sigma }, pass) => ({
      clean: denoiser(state, sigma, pass),
    }));
    const sigmas = karrasSigmas(levels, MOST_SIGMA, LEAST_SIGMA);
    const churn = Math.min(1 / levels, Math.SQRT2 - 1);
    this.steps = Array.from({ length: (levels - 1) * repeats }, (_, step) => {
      const level = Math.floor(step / repeats);
      return { from: sigmas[level] * (1 + churn), to: sigmas[level + 1] };
    });
  }

  /** [rows.length, width]: one trajectory for each of `rows`, which may repeat. */
  async draw({ cells, known }: Cells, rows: Int32Array, work: Work): Promise<Float32Array> {
    const [batch, width] = this.shape;
    const drawn = new Float32Array(rows.length * width);
    for (let from = 0; from < rows.length; from += batch) {
      await work.progress.reach(from / rows.length);
      const chosen = rows.subarray(from, from + batch);
      const ends = await onDevice(work, async (device) => {
        const [given, mask] = [cells, known].map((all) =>
          device.upload(gather(all, width, chosen), this.shape),
        );
        return device.read(await this.descend(device, { given, mask }));
      });
      drawn.set(ends.subarray(0, chosen.length * width), from * width);
    }
    if (!drawn.every(Number.isFinite)) throw new Error('The network gave an answer that is not a number.');
    return drawn;
  }

  private async descend(device: Device, known: NumberStep['known']): Promise<Tensor> {
    const { steps } = this;
    const denoise = async (state: Tensor, sigma: number): Promise<Tensor> =>
      (await device.run(this.model, { state, sigma: device.upload([sigma], [1, 1]) })).clean;
    // Going back up for a repeat, and the next step's churn, are noise that the step before can add.
    const rising = (move: Move, from: number, to: number): Move[] => [
      { ...move, ofNoise: Math.sqrt(to ** 2 - from ** 2), knownNoise: to },
    ];

    const blank = device.upload([], this.shape);
    const start = device.moveNumbers({
      state: blank,
      output: blank,
      known,
      moves: rising(STILL, 0, steps[0].from),
    });
    const end = await device.loop(steps.length, { state: start }, async ({ state }, step) => {
      const { from, to } = steps[step];
      const rough = device.moveNumbers({
        state,
        output: await denoise(state, from),
        moves: [eulerMove(from, to)],
      });
      const output = await denoise(rough, to);
      const moves = rising(heunMove(from, to), to, steps.at(step + 1)?.from ?? to);
      return { state: device.moveNumbers({ state: rough, earlier: state, output, known, moves }) };
    });
    return denoise(end.state, LEAST_SIGMA);
  }
}

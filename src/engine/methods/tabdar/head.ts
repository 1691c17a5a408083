// A one-dimensional diffusion model, shared by all numbers and told which by the backbone's vector.
import { onDevice } from '../../nn/device';
import { karrasSigmas, lossWeight, precondition, sampleEdm, trainingSigmas } from '../../nn/diffusion/edm';
import { concat, type Value } from '../../nn/graph/value';
import { linear, mlp, sinusoid } from '../../nn/layers';
import { answer, type Model } from '../../nn/model';
import type { Pass } from '../../nn/pass';
import type { Weights } from '../../nn/weights';
import type { Task } from '../contract';
import { exportOnDemand } from '../neural/any-order/generator';

/** Gives one number for each condition. */
export type DrawNumbers = (conditions: Float32Array, task: Task) => Promise<Float32Array>;

export interface NumberHead {
  /** Takes [cells, width] and [cells, 1], and gives [cells, 1]. */
  loss(conditions: Value, truth: Value, pass: Pass): Value;
  /** With the weights as they stand when it is first used. */
  sampler(): DrawNumbers;
}

const HIDDEN = 64;
const NOISE = { centre: -1, spread: 1.3, most: 20, least: 0.005 };
const STEPS = { fast: 6, balanced: 12, best: 32 };

function diffusionHead(weights: Weights, width: number): NumberHead {
  const outer = mlp(weights, [width + 9, HIDDEN, HIDDEN, HIDDEN, 1]);
  const denoise = (conditions: Value, state: Value, sigma: Value): Value =>
    precondition(state, sigma, (scaled, level) => {
      const time = sinusoid(level, 8, 1, 6).broadcast(state.length(0), 8);
      return outer(concat([scaled.mul(4), time, conditions], -1));
    });

  return {
    loss(conditions, truth, pass) {
      const sigma = trainingSigmas(pass, truth.shape, NOISE.centre, NOISE.spread);
      const clean = denoise(conditions, truth.add(pass.normal(truth.shape).mul(sigma)), sigma);
      return clean.sub(truth).square().mul(lossWeight(sigma));
    },
    sampler() {
      const modelFor = exportOnDemand(
        (batch) => ({ conditions: [batch, width], state: [batch, 1], sigma: [1] }),
        ({ conditions, state, sigma }) => ({ clean: denoise(conditions, state, sigma) }),
      );
      return async (conditions, task) => {
        const drawn = new Float32Array(conditions.length / width);
        for (let from = 0; from < drawn.length;) {
          await task.progress.reach(from / drawn.length);
          const batch = await drawBatch(
            modelFor(drawn.length - from),
            conditions.subarray(from * width),
            task,
          );
          drawn.set(batch.subarray(0, drawn.length - from), from);
          from += batch.length;
        }
        return drawn;
      };
    },
  };
}

/** The conditions stay fixed, so only the small network is repeated. */
function drawBatch(
  model: Model<'conditions' | 'state' | 'sigma', 'clean'>,
  waiting: Float32Array,
  task: Task,
): Promise<Float32Array> {
  const [batch, width] = model.inputs.conditions;
  const steps = STEPS[task.effort];
  return onDevice(task, async (device) => {
    const conditions = device.upload(waiting.subarray(0, batch * width), [batch, width]);
    const drawn = await sampleEdm(device, {
      shape: [batch, 1],
      sigmas: karrasSigmas(steps, NOISE.most, NOISE.least),
      churn: 1 / steps,
      heun: true,
      denoise: async (state, sigma) =>
        (await device.run(model, { conditions, state, sigma: device.upload([sigma], [1]) })).clean,
    });
    return device.read(drawn);
  });
}

/** The ablation, which can only give a cell's mean. */
function squaredErrorHead(weights: Weights, width: number): NumberHead {
  const readOut = linear(weights, width, 1);
  const guess = (conditions: Value): Value => readOut(conditions.silu());
  return {
    loss: (conditions, truth) => guess(conditions).sub(truth).square(),
    sampler() {
      const modelFor = exportOnDemand(
        (batch) => ({ conditions: [batch, width] }),
        ({ conditions }) => ({ means: guess(conditions) }),
      );
      return async (conditions, task) =>
        (await answer(modelFor(conditions.length / width), { conditions }, task)).means;
    },
  };
}

export const HEADS = { diffusion: diffusionHead, 'squared-error': squaredErrorHead };
export type HeadKind = keyof typeof HEADS;

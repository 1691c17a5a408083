// Four residual Mamba blocks that widen and then narrow again.
import { precondition } from '../../nn/diffusion/edm';
import type { Value } from '../../nn/graph/value';
import { type Layer, layerNorm, linear, mlp, sinusoid } from '../../nn/layers';
import type { Pass } from '../../nn/pass';
import type { Weights } from '../../nn/weights';
import { DATA_SIGMA } from './code';

/** From rows [rows, columns] with noise of deviation `sigma` ([rows, 1] or [1, 1]) to clean rows. */
export type Denoiser = (state: Value, sigma: Value, pass: Pass) => Value;

const WIDENING = [1, 2, 4, 2, 1];
const STATE_SIZE = 16;
const DROPOUT = 0.1;
/** Mamba starts its step sizes near 0.01. This is that, before the softplus. */
const FIRST_STEP = -4.6;

/** Mamba on a sequence of length one, as the authors run it. Nothing is scanned, and a gated layer is left. */
export function mamba(weights: Weights, width: number): Layer {
  const rank = Math.ceil(width / STATE_SIZE);
  const matrix = (from: number, to: number): Value => weights.uniform([from, to], 1 / Math.sqrt(from));
  const [into, select, toStep, out] = [
    matrix(width, 2 * width),
    matrix(width, rank + 2 * STATE_SIZE),
    matrix(rank, width),
    matrix(width, width),
  ];
  const [tap, tapBias, stepBias, direct] = [1, 0, FIRST_STEP, 1].map((start) =>
    weights.filled([width], start),
  );
  return (x) => {
    const [signal, gate] = x.matmul(into).split(-1, [width, width]);
    const u = signal.mul(tap).add(tapBias).silu();
    const [low, writes, reads] = u.matmul(select).split(-1, [rank, STATE_SIZE, STATE_SIZE]);
    const step = low.matmul(toStep, { bias: stepBias }).softplus();
    const gain = step.mul(writes.mul(reads).sum(-1)).add(direct);
    return u.mul(gain).mul(gate.silu()).matmul(out);
  };
}

function block(weights: Weights, from: number, to: number): (x: Value, pass: Pass) => Value {
  const [norm, mix] = [layerNorm(weights, from), mamba(weights, from)];
  const [skip, project] = [linear(weights, from, to, Math.sqrt(3)), linear(weights, from, to)];
  return (x, pass) => skip(x).add(pass.dropout(project(mix(norm(x))), DROPOUT));
}

export function buildDenoiser(weights: Weights, columns: number, width: number): Denoiser {
  const ofRow = linear(weights, columns, width, Math.sqrt(3));
  const ofLevel = mlp(weights, [width, width, width]);
  const blocks = WIDENING.slice(1).map((times, i) => block(weights, WIDENING[i] * width, times * width));
  const out = linear(weights, width, columns, 0);
  return (state, sigma, pass) => {
    const network = (scaled: Value, level: Value): Value => {
      const start = ofRow(scaled).add(ofLevel(sinusoid(level, width, 0.1, 4)));
      return out(blocks.reduce((hidden, each) => each(hidden, pass), start));
    };
    return precondition(state, sigma, network, DATA_SIGMA);
  };
}

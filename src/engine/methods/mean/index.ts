// The yardstick: every gap gets its column's mean, or its commonest class.
import { copyFrame, gapRows, knownValues, type Frame } from '../../core/frame';
import type { CellDistribution, Estimates, Imputer, Method, Task } from '../contract';
import { marginal, summarise, type Guess } from '../marginal';

function estimate(rows: Int32Array, { value, low, high, confidence }: Guess): Estimates {
  return {
    rows,
    value: new Float64Array(rows.length).fill(value),
    low: new Float64Array(rows.length).fill(low),
    high: new Float64Array(rows.length).fill(high),
    confidence: new Float32Array(rows.length).fill(confidence),
  };
}

/** A row takes all its gaps from one random donor where it can, so that they agree with each other. */
async function drawFromDonors(frame: Frame, { random, progress }: Task): Promise<Frame> {
  const drawn = copyFrame(frame);
  const donors = Int32Array.from({ length: frame.rows }, () => random.below(frame.rows));
  for (const [index, variable] of frame.variables.entries()) {
    await progress.reach(index / frame.variables.length);
    const known = knownValues(variable);
    for (const row of gapRows(variable)) {
      const lent = variable.values[donors[row]];
      drawn.variables[index].values[row] = Number.isNaN(lent) ? known[random.below(known.length)] : lent;
    }
  }
  return drawn;
}

async function impute(frame: Frame, { progress }: Task): Promise<Imputer> {
  const estimates: Estimates[] = [];
  for (const variable of frame.variables) {
    await progress.reach(estimates.length / frame.variables.length);
    estimates.push(estimate(gapRows(variable), summarise(variable)));
  }
  return {
    estimates,
    draw: (task) => drawFromDonors(frame, task),
    explain: (_row, variable): Promise<CellDistribution> =>
      Promise.resolve(marginal(frame.variables[variable])),
  };
}

export const meanMethod: Method = {
  name: 'mean',
  title: 'Mean or commonest value',
  useWhen: 'you want the plain baseline that every other method should beat.',
  settings: [],
  cost: ({ rows, variables }) => 1e-7 * rows * variables,
  impute,
};

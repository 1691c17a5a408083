import type { Frame } from '../../core/frame';
import { fit } from '../../nn/fit';
import { concat, constant, type Value, zeros } from '../../nn/graph/value';
import { adamW } from '../../nn/optimisers';
import type { Pass } from '../../nn/pass';
import type { Task } from '../contract';
import { rowBatches } from '../neural/batches';
import { allowance, type Budget } from '../neural/budget';
import { outcomeOf } from './column';
import { Networks, surprise } from './networks';
import { MOST_ECHOES, type Wiring } from './wiring';

type Inputs = 'features' | 'truths' | 'known';

export const BUDGET: Budget = { epochs: 30, work: 50 };
/** A small table needs more epochs than a large one to take enough steps. */
const LEAST_ROWS_SEEN = 25_000;
/** The share of training rows in which some later cells are shown, as a condition would show them. */
const CONDITIONED_SHARE = 0.25;
const TRUTH_FIELDS = 3 + MOST_ECHOES;

export async function trainNetworks(frame: Frame, wiring: Wiring, task: Task): Promise<Networks> {
  const { rows } = frame;
  const count = wiring.columns.length;
  const batch = rows > 4000 ? 192 : Math.min(rows, 64);
  const width = rows < 1500 || count > 100 ? 32 : rows < 4000 || count > 12 ? 64 : 96;
  const networks = new Networks(wiring, width, task.random.fork('weights'));
  const [planes, owners] = [constant(wiring.planes.flat(), [count, wiring.inputs]), constant(wiring.owners)];

  /** One for each column, so that each stops learning when it starts to learn the rows by heart. */
  function loss({ features, truths, known }: Record<Inputs, Value>, pass: Pass): Value {
    const all = features.permute(1, 0);
    const given = all.mul(pass.isTraining ? drawGiven(pass, count, batch).take(owners) : 0);
    const outcomes = networks.outcomes(concat([all, given, zeros(1, batch)], 0).take(planes));
    const surprises = surprise(outcomes, truths.reshape(batch, count, TRUTH_FIELDS).permute(1, 0, 2));
    return surprises.reshape(count, batch).mul(known.permute(1, 0)).mean(1);
  }

  const lesson = {
    ...rowBatches(tabulate(frame, wiring), rows, batch, task.random.fork('rows')),
    ...allowance(
      { ...BUDGET, epochs: Math.max(BUDGET.epochs, LEAST_ROWS_SEEN / rows) },
      { rows, batch },
      task.effort,
    ),
    weights: networks.weights,
    loss,
    rate: 8e-3,
    optimiser: adamW({ decay: 0.3 }),
    clip: Math.sqrt(count),
    average: 0.98,
  };
  await fit(lesson, task);
  return networks;
}

/** [columns, rows]. Most conditions name few columns, so low rates are the likelier. */
function drawGiven(pass: Pass, columns: number, rows: number): Value {
  const isConditioned = pass.uniform([1, rows]).greater(1 - CONDITIONED_SHARE);
  const rate = pass.uniform([1, rows]).square().mul(isConditioned);
  return rate.greater(pass.uniform([columns, rows]));
}

function tabulate({ rows, variables }: Frame, wiring: Wiring): Record<Inputs, Float32Array> {
  const features = new Float32Array(rows * wiring.features);
  const known = new Float32Array(rows * variables.length);
  const truths = new Float32Array(known.length * TRUTH_FIELDS);
  wiring.columns.forEach((column, at) => {
    variables[at].values.forEach((value, row) => {
      const cell = row * variables.length + at;
      // A gap counts for nothing, but its stretch must have a length for its loss to be finite.
      if (Number.isNaN(value)) return truths.set([0, 0, 1], cell * TRUTH_FIELDS);
      known[cell] = 1;
      column.describe(value, features, row * wiring.features + wiring.starts[at], 1);
      const echoes = wiring.links.echoes[at].map((other) => Number(variables[other].values[row] === value));
      truths.set([...outcomeOf(column, value), ...echoes], cell * TRUTH_FIELDS);
    });
  });
  return { features, truths, known };
}

import type { Frame } from '../../core/frame';
import type { Random } from '../../core/random';
import { gather } from '../../nn/floats';
import { exportModel } from '../../nn/model';
import { adamW, rmsProp } from '../../nn/optimisers';
import { Weights } from '../../nn/weights';
import type { Task } from '../contract';
import { pickRows, rowBatches } from '../neural/batches';
import { allowance, type Budget } from '../neural/budget';
import { type Cells, type Encoding, joinParts } from '../neural/encoding';
import type { Predictor } from '../neural/fit-predictor';
import type { Predict } from '../neural/from-predictions';
import { ensemble } from './ensemble';
import { featuresOf, lossOf, type Supervision } from './loss';
import { network } from './network';

const EPOCHS = 400;
const WORK = 10;
export const BUDGET: Budget = { epochs: EPOCHS, work: WORK };

const BATCH = 64;
const WIDTH = 128;
const RATE = 2e-3;
const HIDDEN_SHARE = 0.2;
const ADAM = 0;

export function predictorFor(
  frame: Frame,
  encoding: Encoding,
  label: Supervision | undefined,
  task: Task,
): Predictor<keyof Cells> {
  const { random, settings } = task;
  const { columns, numbers, width, segments } = encoding;
  const data = encoding.encode(frame);
  const size = Math.min(BATCH, 2 * Math.ceil(frame.rows / 4));
  const { trainingRows, heldOutRows, ...batches } = rowBatches(data, frame.rows, size, random);
  const prototypes = Number(settings.prototypes);
  const noiseShape = [size, size + prototypes];
  const features = featuresOf(encoding, label);
  const weights = new Weights(random);
  const forward = network(weights, encoding, { width: WIDTH, prototypes, hasGraph: Boolean(settings.graph) });

  const drawRows = (count: number, drawing: Random): Cells => {
    const rows = pickRows(trainingRows, count, drawing);
    return { cells: gather(data.cells, columns, rows), known: gather(data.known, columns, rows) };
  };

  function freeze(): Predict {
    const model = exportModel({ ...batches.inputs, noise: noiseShape }, ({ cells, known, noise }, pass) => {
      const parts = encoding.split(forward({ cells, visible: known.mul(features), noise }, pass).outputs);
      return {
        answers: joinParts(parts.numbers, parts.categories && segments?.logSoftmax(parts.categories).exp()),
      };
    });
    return async (partial, asking) => {
      const companions = (count: number): Cells => drawRows(count, asking.random);
      const means = await ensemble(
        model,
        encoding.encode(partial),
        companions,
        Number(settings.ensemble),
        asking,
      );
      return means.map((mean, at) => (at % width < numbers ? mean : Math.log(mean)));
    };
  }

  return {
    encoding,
    heldOutRows,
    freeze,
    lesson: {
      weights,
      ...batches,
      loss({ cells, known }, pass) {
        const visible = known.mul(features).mul(pass.uniform(known.shape).greater(HIDDEN_SHARE));
        const answered = forward({ cells, visible, noise: pass.uniform(noiseShape) }, pass);
        return lossOf(answered, { cells, known, visible }, encoding, label);
      },
      ...allowance(BUDGET, { rows: frame.rows, batch: size }, task.effort),
      rate: RATE,
      optimiser: ADAM ? adamW({ decay: ADAM }) : rmsProp(),
      patience: 10,
    },
  };
}

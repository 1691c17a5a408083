import { copyFrame, type Frame } from '../../core/frame';
import type { Random } from '../../core/random';
import { onDevice } from '../../nn/device';
import { concat } from '../../nn/graph/value';
import { exportModel } from '../../nn/model';
import type { Task } from '../contract';
import type { Complete } from '../neural/from-draws';
import type { Column } from './column';
import { COMPONENTS, type Networks } from './networks';
import { MOST_ECHOES, type Wiring } from './wiring';

const BATCH = 512;

/** Fills the gaps of rows column by column. A whole row costs one pass of each network. */
export function drawerFor(wiring: Wiring, networks: Networks): Complete {
  const { columns, features, inputs, starts } = wiring;
  const shapes = { planes: [1, inputs, BATCH], column: [1] };
  const model = exportModel(shapes, ({ planes, column }) => {
    const { logits, centres, spreads } = networks.outcomes(planes, column);
    return { outcomes: concat([logits.softmax(), centres, spreads], -1) };
  });
  const outputs = networks.choices + 2 * COMPONENTS;

  async function drawBatch(cells: Float64Array[], task: Task): Promise<void> {
    const planes = new Float32Array((2 * features + 1) * BATCH);
    const show = (at: number, row: number): void =>
      columns[at].describe(cells[at][row], planes, starts[at] * BATCH + row, BATCH);
    cells.forEach((values, at) => values.forEach((value, row) => Number.isNaN(value) || show(at, row)));
    planes.copyWithin(features * BATCH, 0, features * BATCH);

    const seen = new Float32Array(inputs * BATCH);
    for (const at of wiring.links.order) {
      if (!cells[at].some(Number.isNaN)) continue;
      wiring.planes[at].forEach((plane, i) =>
        seen.set(planes.subarray(plane * BATCH, (plane + 1) * BATCH), i * BATCH),
      );
      const outcomes = await onDevice(task, async (device) => {
        const given = {
          planes: device.upload(seen, shapes.planes),
          column: device.upload([at], shapes.column),
        };
        return device.read((await device.run(model, given)).outcomes);
      });
      cells[at].forEach((value, row) => {
        if (!Number.isNaN(value)) return;
        const echo = (which: number): number => cells[wiring.links.echoes[at][which]][row];
        cells[at][row] = drawCell(
          columns[at],
          outcomes.subarray(row * outputs, (row + 1) * outputs),
          echo,
          task.random,
        );
        show(at, row);
      });
    }
  }

  return async (partial, task): Promise<Frame> => {
    const frame = copyFrame(partial);
    for (let from = 0; from < frame.rows; from += BATCH) {
      await task.progress.reach(from / frame.rows);
      await drawBatch(
        frame.variables.map(({ values }) => values.subarray(from, from + BATCH)),
        task,
      );
    }
    return frame;
  };
}

/** `outcomes` holds the share of each choice, and then the components' centres and spreads. */
function drawCell(
  { atoms, scale }: Column,
  outcomes: Float32Array,
  echo: (which: number) => number,
  random: Random,
): number {
  const choice = random.weighted(outcomes.subarray(0, scale ? -2 * COMPONENTS : atoms.length));
  if (!scale || choice < atoms.length) return atoms[choice];
  const firstComponent = outcomes.length - 3 * COMPONENTS;
  if (choice < firstComponent) return echo(choice - firstComponent + MOST_ECHOES);
  const share = random.uniform();
  const code =
    outcomes[choice + COMPONENTS] + outcomes[choice + 2 * COMPONENTS] * Math.log(share / (1 - share));
  return scale.decode(code);
}

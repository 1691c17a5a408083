import { expect, it, vi } from 'vitest';
import { useRuntime } from '../../backends/testing/runtimes';
import { Progress } from '../../core/progress';
import { Random } from '../../core/random';
import { transformer } from './attention';
import { onDevice } from './device';
import { fit } from './fit';
import { answer, exportByRows, exportModel } from './model';
import { Weights } from './weights';

const [ROWS, COLUMNS, WIDTH] = [32, 1200, 4];
const cpu = useRuntime('cpu');
const weights = new Weights(new Random(1));
const attention = transformer(weights, { width: WIDTH, heads: 2, depth: 1 });
const shapes = (rows: number) => ({ x: [rows, COLUMNS, WIDTH] });
const forward = ({ x }, pass) => ({ y: attention(x, pass) });
const random = new Random(2);
const rowsOf = (rows: number) => ({ x: new Float32Array(rows * COLUMNS * WIDTH).map(() => random.normal()) });

function stoppable() {
  const stop = new AbortController();
  const progress = Progress.start({ signal: stop.signal });
  return { stop, work: { runtime: cpu(), progress, random: new Random(3), warn: () => {} } };
}

it('runs a heavy batch in parts, with the answers that each row has by itself', async () => {
  const model = exportByRows(ROWS, shapes, forward);
  const [rowsAPart] = model.part!.inputs.x;
  expect(rowsAPart).toBeLessThan(ROWS);
  const data = rowsOf(rowsAPart + 1);
  const { work } = stoppable();
  expect(await answer(model, data, work)).toEqual(await answer(exportModel(shapes(1), forward), data, work));
  expect(exportByRows(ROWS, () => ({ x: [ROWS, 9, WIDTH] }), forward).part).toBeUndefined();
});

it('stops between the calls of a sampling loop', async () => {
  const { stop, work } = stoppable();
  const model = exportModel({ x: [1, 2] }, ({ x }) => ({ x: x.add(1) }));
  let turns = 0;
  const sampling = onDevice(work, (device) =>
    device.loop(9, { x: device.noise([1, 2]) }, (state) => {
      if (++turns === 3) stop.abort();
      return device.run(model, state);
    }),
  );
  await expect(sampling).rejects.toThrow(/aborted/);
  expect(turns).toBe(3);
});

it('stops within a long step of training', async () => {
  const { stop, work } = stoppable();
  const batch = vi.fn(() => (stop.abort(), rowsOf(8)));
  const loss = (inputs, pass) => forward(inputs, pass).y.square().mean();
  const spec = {
    weights,
    inputs: shapes(8),
    loss,
    batch,
    validation: [rowsOf(8)],
    steps: 1,
    work: 9,
    rate: 1,
  };
  await expect(fit(spec, work)).rejects.toThrow(/aborted/);
  expect(batch).toHaveBeenCalledOnce();
});

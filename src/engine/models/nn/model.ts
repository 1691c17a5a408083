// A fitted network as ONNX Runtime runs it.
import { sizeOf } from '../../backends/executor';
import { onDevice } from './device';
import { type Model, toOnnx } from './graph/onnx';
import type { Shape, Value } from './graph/value';
import type { Batch } from './training-spec';
import { Pass } from './pass';
import { inputsFor, workOf } from './routines';
import type { Work } from './work';

/** One call cannot be cancelled, and attention over hundreds of columns would take seconds and gigabytes. */
const MOST_WORK_A_CALL = 0.08;

type Forward<In extends string, Out extends string> = (
  inputs: Record<In, Value>,
  pass: Pass,
) => Record<Out, Value>;

/** Traces `forward` with the weights as they now stand. Shapes are fixed, and noise must be an input. */
export function exportModel<In extends string, Out extends string>(
  shapes: Record<In, Shape>,
  forward: Forward<In, Out>,
): Model<In, Out> {
  const inputs = inputsFor(shapes);
  const outputs = forward(inputs, new Pass('answering'));
  return {
    ...toOnnx(inputs, outputs),
    inputs: shapes,
    outputs: mapValues(outputs, ({ shape }) => shape),
    work: workOf({ outputs: Object.values(outputs) }),
  };
}

/** For a network that answers each row by itself, so that a heavy batch can be run in parts. `rows` is a power of two. */
export function exportByRows<In extends string, Out extends string>(
  rows: number,
  shapes: (rows: number) => Record<In, Shape>,
  forward: Forward<In, Out>,
): Model<In, Out> {
  const whole = exportModel(shapes(rows), forward);
  const parts = Math.min(rows, 2 ** Math.ceil(Math.log2(whole.work / MOST_WORK_A_CALL)));
  return parts > 1 ? { ...whole, part: exportModel(shapes(rows / parts), forward) } : whole;
}

/** Runs any number of rows through a model whose inputs and outputs all have rows as their first axis. */
export async function answer<In extends string, Out extends string>(
  model: Model<In, Out>,
  data: Batch<In>,
  work: Work,
): Promise<Batch<Out>> {
  const widthOf = (shape: Shape): number => sizeOf(shape.slice(1));
  const [[first, firstShape]] = Object.entries<Shape>(model.inputs) as [In, Shape][];
  const rows = data[first].length / widthOf(firstShape);
  const answers = mapValues(model.outputs, (shape) => new Float32Array(rows * widthOf(shape)));
  for (let from = 0; from < rows; from += firstShape[0]) {
    await work.progress.reach(from / rows);
    await onDevice(work, async (device) => {
      const inputs = mapValues(model.inputs, (shape, name) => {
        const start = from * widthOf(shape);
        return device.upload(data[name].subarray(start, start + sizeOf(shape)), shape);
      });
      const outputs = await device.run(model, inputs, rows - from);
      for (const name in outputs) {
        const rest = answers[name].subarray(from * widthOf(model.outputs[name]));
        rest.set((await device.read(outputs[name])).subarray(0, rest.length));
      }
    });
  }
  return answers;
}

function mapValues<Name extends string, From, To>(
  record: Record<Name, From>,
  change: (value: From, name: Name) => To,
): Record<Name, To> {
  const entries = Object.entries<From>(record).map(([name, value]) => [name, change(value, name as Name)]);
  return Object.fromEntries(entries) as Record<Name, To>;
}

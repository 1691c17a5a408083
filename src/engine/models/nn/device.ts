// Sampling loops: calls of a network and fused steps in turn, with every tensor staying on the back end.
import type { Compute, Tensor } from '../../backends/compute';
import type { CategoryStep, NoiseKind, NumberStep, UnmaskStep } from '../../backends/diffusion';
import { sizeOf } from '../../backends/executor';
import type { Progress } from '../../core/progress';
import { Random } from '../../core/random';
import { outputName } from './graph/onnx';
import type { Shape } from './graph/value';
import type { Model } from './graph/onnx';
import type { Work } from './work';

export type { Tensor };

/**
 * `sample` is run again on the CPU if the GPU fails, so it draws only from `device.random`. It must not
 * report progress, and on a GPU it cannot be cancelled: give it one batch of rows at a time.
 */
export function onDevice<Result>(
  { runtime, random, progress }: Pick<Work, 'runtime' | 'random' | 'progress'>,
  sample: (device: Device) => Promise<Result>,
): Promise<Result> {
  const seed = random.bits();
  return runtime.use(async (compute) => {
    const held: Tensor[] = [];
    try {
      const pausing = runtime.backend === 'cpu' ? progress : undefined;
      return await sample(new Device(compute, new Random(seed), held, pausing));
    } finally {
      for (const tensor of held) tensor.dispose();
    }
  });
}

export class Device {
  constructor(
    private readonly compute: Compute,
    readonly random: Random,
    /** Every live tensor, oldest first. */
    private readonly held: Tensor[],
    /** Set where a cancel may come in before each call of a network. On a GPU it would pass for a failure. */
    private readonly progress?: Progress,
  ) {}

  /** Data that is too short is padded with zeros, as a last batch needs. */
  upload(data: ArrayLike<number>, shape: Shape): Tensor {
    const padded = new Float32Array(sizeOf(shape));
    padded.set(data);
    return this.hold(this.compute.upload(padded, shape));
  }

  read(tensor: Tensor): Promise<Float32Array> {
    return this.compute.read(tensor);
  }

  /** Rows after the first `usedRows` are padding, whose outputs may be anything. */
  async run<In extends string, Out extends string>(
    model: Model<In, Out>,
    inputs: Record<In, Tensor>,
    usedRows = Infinity,
  ): Promise<Record<Out, Tensor>> {
    if (model.part) return this.runInParts(model, model.part, inputs, usedRows);
    await this.progress?.pause();
    const read = Object.entries<Tensor>(inputs).filter(([name]) => model.reads.includes(name));
    const results = await this.compute.run(model.bytes, Object.fromEntries(read));
    const outputs = Object.keys(model.outputs).map((name) => [name, this.hold(results[outputName(name)])]);
    return Object.fromEntries(outputs) as Record<Out, Tensor>;
  }

  noise(shape: Shape, kind: NoiseKind = 'normal', scale = 1): Tensor {
    return this.hold(this.compute.noise(shape, kind, scale, this.random.bits()));
  }

  moveNumbers(step: NumberStep): Tensor {
    return this.hold(this.compute.moveNumbers(step, this.random.bits()));
  }

  moveCategories(step: CategoryStep): Tensor {
    return this.hold(this.compute.moveCategories(step, this.random.bits()));
  }

  unmask(step: UnmaskStep): Tensor {
    return this.hold(this.compute.unmask(step, this.random.bits()));
  }

  /** After each turn, frees whatever the loop has made that is not in the new state. */
  async loop<State extends Partial<Record<string, Tensor>>>(
    turns: number,
    start: State,
    advance: (state: State, turn: number) => Promise<State>,
  ): Promise<State> {
    const older = this.held.length;
    let state = start;
    for (let turn = 0; turn < turns; turn++) {
      state = await advance(state, turn);
      const live = Object.values(state);
      for (const tensor of this.held.splice(older)) {
        if (live.includes(tensor)) this.hold(tensor);
        else tensor.dispose();
      }
    }
    return state;
  }

  /** An input of the same shape in both models, such as a time, goes whole to each part. */
  private async runInParts<In extends string, Out extends string>(
    whole: Model<In, Out>,
    part: Model<In, Out>,
    inputs: Record<In, Tensor>,
    usedRows: number,
  ): Promise<Record<Out, Tensor>> {
    const cut = (whole.reads as In[]).filter((name) => whole.inputs[name][0] !== part.inputs[name][0]);
    const names = Object.keys(whole.outputs) as Out[];
    const [[rows], [rowsAPart]] = [whole.outputs[names[0]], part.outputs[names[0]]];
    const given = await Promise.all(cut.map((name) => this.read(inputs[name])));
    const answers = names.map((name) => new Float32Array(sizeOf(whole.outputs[name])));
    await this.loop(Math.ceil(Math.min(rows, usedRows) / rowsAPart), {}, async (state, turn) => {
      const own = cut.map((name, at) => {
        const size = sizeOf(part.inputs[name]);
        return [name, this.upload(given[at].subarray(turn * size, (turn + 1) * size), part.inputs[name])];
      });
      const outputs = await this.run(part, { ...inputs, ...Object.fromEntries(own) });
      for (const [at, name] of names.entries())
        answers[at].set(await this.read(outputs[name]), turn * sizeOf(part.outputs[name]));
      return state;
    });
    const joined = names.map((name, at) => [name, this.upload(answers[at], whole.outputs[name])]);
    return Object.fromEntries(joined) as Record<Out, Tensor>;
  }

  private hold(tensor: Tensor): Tensor {
    this.held.push(tensor);
    return tensor;
  }
}

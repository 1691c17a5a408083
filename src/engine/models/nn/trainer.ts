import type { Compute } from '../../backends/compute';
import type { Runtime } from '../../backends/runtime';
import type { Progress } from '../../core/progress';
import { Random } from '../../core/random';
import { clamp, mean } from '../../core/statistics';
import { join } from './floats';
import { Program } from './graph/program';
import type { Value } from './graph/value';
import type { Batch, TrainingSpec } from './training-spec';
import { type Routines, type Trace, workOf } from './routines';

/** A float32 holds every whole number below this. */
const SEEDS = 2 ** 24;
/** Reading the loss means waiting for a GPU, so there it is read only after this much `work`, within these steps. */
const BURST = { work: 0.5, fewest: 8, most: 64 };
/** On the CPU, a step of more `work` than this pauses between its kernels. Attention over hundreds of columns does. */
const LONG_STEP = 0.03;

const warmThenCosine = (done: number): number =>
  Math.min(1, done / 0.05) * (0.51 + 0.49 * Math.cos(Math.PI * done));

export interface Check {
  /** One for each network of the training spec. */
  validation: Float32Array;
  /** What `Weights.load` takes. */
  weights: Float32Array;
}

/** Takes the steps of a training spec on whichever back end is in use, and can go back to its last checkpoint. */
export class Trainer<Name extends string> {
  step = 0;
  /** The share of the training spec's rate that is used. */
  caution = 1;
  private program?: Program;
  private readonly stepsABurst: number;
  private readonly hasLongSteps: boolean;
  /** Empty at first, when the stored values themselves hold the start. */
  private checkpoint = { step: 0, state: new Map<Value, Float32Array>() };

  constructor(
    private readonly spec: TrainingSpec<Name>,
    private readonly routines: Routines<Name>,
    private readonly steps: number,
    private readonly runtime: Runtime,
    private readonly seed: number,
    private readonly progress: Progress,
  ) {
    const work = workOf(routines.train);
    this.stepsABurst = clamp(Math.round(BURST.work / work), BURST.fewest, BURST.most);
    this.hasLongSteps = work > LONG_STEP;
  }

  /** Takes a few steps, none past `limit`, and gives the loss of the last. */
  advance(limit: number): Promise<number> {
    return this.runtime.use(async (compute) => {
      const program = this.open(compute);
      const end = Math.min(limit, this.step + (this.runtime.backend === 'webgpu' ? this.stepsABurst : 1));
      while (this.step < end) await this.takeStep(program);
      return mean(await program.read(this.routines.train.loss));
    });
  }

  /** Scores the weights as they would be used. If all is finite, this becomes the checkpoint. */
  async check(): Promise<Check | undefined> {
    const { train, validate, swap } = this.routines;
    const found = await this.runtime.use(async (compute) => {
      const program = this.open(compute);
      // A read takes what is there when it starts, so all can be awaited together.
      const reading = readAll(program, train.updates?.map(([target]) => target) ?? []);
      program.run(swap);
      const validating: Promise<Float32Array>[] = [];
      for (const [seed, batch] of this.spec.validation.entries()) {
        await this.run(program, validate, batch, seed);
        validating.push(program.read(validate.loss));
      }
      const averaged = readAll(
        program,
        this.spec.weights.all.map(({ value }) => value),
      );
      program.run(swap);
      const [state, losses, weights] = await Promise.all([reading, Promise.all(validating), averaged]);
      const validation = losses[0].map((_, network) => mean(losses.map((each) => each[network])));
      return { state, validation, weights: join([...weights.values()]) };
    });
    const { state, validation, weights } = found;
    if (!validation.every(Number.isFinite) || !weights.every(Number.isFinite)) return undefined;
    this.checkpoint = { step: this.step, state };
    return { validation, weights };
  }

  /** Frees the back end's memory. Whatever comes next starts from the checkpoint. */
  async close(): Promise<void> {
    await this.runtime.use((compute) => {
      if (this.program?.compute === compute) this.program.close();
      return Promise.resolve();
    });
    this.program = undefined;
    this.step = this.checkpoint.step;
  }

  /** Another back end means that the GPU failed, and what it held is gone. */
  private open(compute: Compute): Program {
    if (this.program?.compute === compute) return this.program;
    const { train, validate, swap } = this.routines;
    const program = new Program(compute, [train, validate, swap]);
    for (const [value, data] of this.checkpoint.state) program.write(value, data);
    this.step = this.checkpoint.step;
    return (this.program = program);
  }

  private async takeStep(program: Program): Promise<void> {
    const { spec, routines, step } = this;
    const done = (step + 1) / this.steps;
    const random = new Random(this.seed + step);
    const rate = spec.rate * this.caution * (spec.schedule ?? warmThenCosine)(done);
    program.write(routines.rate, Float32Array.of(rate));
    for (const [dial, at] of routines.train.pass.dials) program.write(dial, Float32Array.of(at(done, step)));
    await this.run(program, routines.train, spec.batch(random, done), random.below(SEEDS));
    this.step++;
  }

  private async run(program: Program, trace: Trace, batch: Batch<Name>, seed: number): Promise<void> {
    for (const name in batch) program.write(this.routines.inputs[name], batch[name]);
    program.write(trace.pass.seed, Float32Array.of(seed));
    if (this.hasLongSteps && this.runtime.backend === 'cpu')
      await program.runWithPauses(trace, this.progress);
    else program.run(trace);
  }
}

async function readAll(program: Program, values: readonly Value[]): Promise<Map<Value, Float32Array>> {
  return new Map(await Promise.all(values.map(async (value) => [value, await program.read(value)] as const)));
}

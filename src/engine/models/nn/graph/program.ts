import type { Compute } from '../../../backends/compute';
import type { Instruction, KernelExecutor } from '../../../backends/executor';
import type { Runtime } from '../../../backends/runtime';
import { InputError } from '../../../core/errors';
import type { Progress } from '../../../core/progress';
import { plan, type Routine } from './memory-layout';
import type { Value } from './value';

/** 1.5 GiB. WebAssembly addresses little more in every browser. */
const MOST_FLOATS = 3 * 2 ** 27;

interface Loaded {
  instructions: readonly Instruction[];
  run(): void;
}

/** Routines that share their stored values, loaded on one back end. Use it only within `runtime.use`. */
export class Program {
  private readonly executor: KernelExecutor;
  private readonly places: Map<Value, number>;
  private readonly loaded: Map<Routine, Loaded>;

  constructor(
    readonly compute: Compute,
    routines: readonly Routine[],
  ) {
    const { floats, places, instructions } = plan(routines);
    if (floats > MOST_FLOATS) {
      throw new InputError('This table has too many columns for this network to fit in memory. Choose Auto.');
    }
    this.executor = compute.openExecutor(floats);
    this.places = places;
    this.loaded = new Map(
      routines.map((routine, i) => [
        routine,
        { instructions: instructions[i], run: this.executor.load(instructions[i]) },
      ]),
    );
    for (const [{ operation }, place] of places) {
      if (operation.kind === 'stored') this.executor.write(place, operation.data);
    }
  }

  /** An input that no routine reads has no place, and is passed over. */
  write(value: Value, data: Float32Array): void {
    if (data.length !== value.size)
      throw new Error(`${data.length} numbers cannot fill [${value.shape.join()}]`);
    const place = this.places.get(value);
    if (place !== undefined) this.executor.write(place, data);
  }

  run(routine: Routine): void {
    this.find(routine).run();
  }

  /** The same as `run`, for a routine so long that it must be open to a cancel between its kernels. */
  async runWithPauses(routine: Routine, progress: Progress): Promise<void> {
    for (const instruction of this.find(routine).instructions) {
      await progress.pause();
      this.executor.load([instruction])();
    }
  }

  read(value: Value): Promise<Float32Array> {
    const place = this.places.get(value);
    if (place === undefined) throw new Error('Only outputs and stored values can be read');
    return this.executor.read(place, value.size);
  }

  close(): void {
    this.executor.close();
  }

  private find(routine: Routine): Loaded {
    const loaded = this.loaded.get(routine);
    if (!loaded) throw new Error('The routine is not part of this program');
    return loaded;
  }
}

/** Computes values that have no inputs but constants and weights, once. */
export function evaluate(runtime: Runtime, ...outputs: Value[]): Promise<Float32Array[]> {
  return runtime.use(async (compute) => {
    const routine = { outputs };
    const program = new Program(compute, [routine]);
    try {
      program.run(routine);
      return await Promise.all(outputs.map((output) => program.read(output)));
    } finally {
      program.close();
    }
  });
}

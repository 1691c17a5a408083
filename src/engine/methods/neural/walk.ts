// Reverse diffusion of a row's gaps, with numbers and categories each moved by their own fused step.
import type { CategoryStep, Move } from '../../backends/diffusion';
import type { Frame } from '../../core/frame';
import { type Device, onDevice, type Tensor } from '../../models/nn/device';
import { STILL } from '../../models/nn/diffusion/move';
import { pairedNoise } from '../../models/nn/diffusion/pairs';
import { gather } from '../../models/nn/floats';
import type { Shape, Value } from '../../models/nn/graph/value';
import { exportByRows } from '../../models/nn/model';
import type { Model } from '../../models/nn/graph/onnx';
import type { Task } from '../contract';
import { type Cells, type Encoding, joinParts } from './encoding';

export interface Turn extends Pick<CategoryStep, 'keep' | 'trust'> {
  /** The step of the schedule that the network is told. */
  time: number;
  /** It is applied to an estimate of the clean value, held to the column's range. */
  move: Move;
}

export interface Walk {
  /** From a state [rows, width], `known` [rows, columns] and a time [1, 1], to clean numbers and logits. */
  denoise(state: Value, known: Value, time: Value): Value;
  /** The last turn's move is not made: the network's answer at that turn is the result. */
  turns: readonly Turn[];
  /** The deviation of the noise that numbers start from. */
  startingNoise: number;
  /** Whether a category's state is one drawn level, or the probability of each. */
  drawsLevels: boolean;
}

type Channel = 'numbers' | 'categories';
type State = Partial<Record<Channel, Tensor>>;

/** Walks with the weights as they stood when it was made, `batch` trajectories at a time. */
export class Walker {
  private readonly model: Model<string, string>;

  constructor(
    private readonly encoding: Encoding,
    private readonly walk: Walk,
    private readonly batch: number,
  ) {
    const { numbers, segments, columns } = encoding;
    const shapes = (rows: number): Record<string, Shape> => ({
      ...(numbers > 0 && { numbers: [rows, numbers] }),
      ...(segments && { categories: [rows, segments.width] }),
      known: [rows, columns],
      time: [1, 1],
    });
    this.model = exportByRows(batch, shapes, (inputs): Record<string, Value> => {
      const state = joinParts(inputs.numbers, inputs.categories);
      const { numbers: clean, categories } = encoding.split(walk.denoise(state, inputs.known, inputs.time));
      const logits = categories && segments?.logSoftmax(categories);
      return { ...(clean && { clean }), ...(logits && { logits }), answer: joinParts(clean, logits) };
    });
  }

  /** [rows, width]: the mean of each number over the trajectories, and the log of each level's mean share. */
  async average(partial: Frame, trajectories: number, task: Task): Promise<Float32Array> {
    const { columns, numbers, width } = this.encoding;
    const { cells, known } = this.encoding.encode(partial);
    const sums = new Float32Array(partial.rows * width);
    const total = partial.rows * trajectories;
    for (let from = 0; from < total; from += this.batch) {
      await task.progress.reach(from / total);
      const length = Math.min(this.batch, total - from);
      const rows = Int32Array.from({ length }, (_, i) => Math.floor((from + i) / trajectories));
      const chosen = { cells: gather(cells, columns, rows), known: gather(known, columns, rows) };
      const ends = await onDevice(task, (device) => this.run(device, chosen, trajectories % 2 === 0));
      rows.forEach((row, i) => {
        for (let at = 0; at < width; at++) {
          const end = ends[i * width + at];
          sums[row * width + at] += (at < numbers ? end : Math.exp(end)) / trajectories;
        }
      });
    }
    return sums.map((each, at) => (at % width < numbers ? each : Math.log(each)));
  }

  private async run(device: Device, rows: Cells, isPaired: boolean): Promise<Float32Array> {
    const { batch, encoding, walk } = this;
    const numbers = encoding.numbers > 0 ? this.numberChannel(device, rows, isPaired) : undefined;
    const categories = encoding.segments && this.categoryChannel(device, rows, encoding.segments.width);
    const known = device.upload(rows.known, [batch, encoding.columns]);
    const usedRows = rows.known.length / encoding.columns;
    const ask = (state: State, { time }: Turn): Promise<Record<string, Tensor>> =>
      device.run(this.model, { ...state, known, time: device.upload([time], [1, 1]) }, usedRows);

    const last = walk.turns.length - 1;
    const start: State = { numbers: numbers?.start, categories: categories?.start };
    const end = await device.loop(last, start, async (state, index) => {
      const turn = walk.turns[index];
      const { clean, logits } = await ask(state, turn);
      return {
        numbers: state.numbers && numbers?.advance(state.numbers, clean, turn),
        categories: state.categories && categories?.advance(state.categories, logits, turn),
      };
    });
    return device.read((await ask(end, walk.turns[last])).answer);
  }

  private numberChannel(device: Device, { cells, known }: Cells, isPaired: boolean): ChannelWalk {
    const { columns, numbers, scales } = this.encoding;
    const shape = [this.batch, numbers];
    const own = (data: Float32Array): Tensor =>
      device.upload(
        data.filter((_, at) => at % columns < numbers),
        shape,
      );
    const fixed = { given: own(cells), mask: own(known) };
    const { startingNoise } = this.walk;
    const state = isPaired
      ? device.upload(pairedNoise(this.batch, numbers, startingNoise, device.random), shape)
      : device.noise(shape, 'normal', startingNoise);
    return {
      start: device.moveNumbers({ state, output: state, known: fixed, moves: [STILL] }),
      advance(now, output, { move }) {
        const moves = scales.map(({ bounds }) => ({ ...move, ...bounds }));
        return device.moveNumbers({ state: now, output, known: fixed, moves });
      },
    };
  }

  private categoryChannel(device: Device, { cells, known }: Cells, width: number): ChannelWalk {
    const { columns, numbers, levels, segments } = this.encoding;
    const isCategory = (_: number, at: number): boolean => at % columns >= numbers;
    const mask = device.upload(known.filter(isCategory), [this.batch, levels.length]);
    const ones = new Float32Array(this.batch * width);
    cells.filter(isCategory).forEach((level, at) => {
      ones[Math.floor(at / levels.length) * width + (segments?.starts[at % levels.length] ?? 0) + level] = 1;
    });
    const given = device.upload(ones, [this.batch, width]);
    const advance = (state: Tensor, logits: Tensor, { keep, trust }: Pick<Turn, 'keep' | 'trust'>): Tensor =>
      device.moveCategories({ state, logits, mask, levels, keep, trust, draws: this.walk.drawsLevels });
    return { start: advance(given, given, { keep: 0, trust: 0 }), advance };
  }
}

interface ChannelWalk {
  start: Tensor;
  advance(state: Tensor, output: Tensor, turn: Turn): Tensor;
}

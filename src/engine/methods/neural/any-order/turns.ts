// Sampling: each row's hidden fields are drawn in turn, and shown to the network for the turns that follow.
import type { Random } from '../../../core/random';
import type { Task } from '../../contract';
import { placesOf } from './masks';

export interface Due {
  row: number;
  field: number;
  /** The place of `row` in `Turn.rows`. */
  at: number;
}

export interface Turn {
  /** The rows that are not yet whole. Only these need go through the network. */
  rows: number[];
  due: Due[];
  task: Task;
}

export interface Pace {
  /** How many fields of a row are drawn from one pass. They cannot depend on each other. */
  leap: number;
  isShuffled: boolean;
}

/** Marks the cells of each turn in `shown` when the next is asked for. */
export function* turnsOf(shown: Float32Array, fields: number, pace: Pace, task: Task): Generator<Turn> {
  const queues = Array.from({ length: shown.length / fields }, (_, row) => {
    const hidden = placesOf(0, shown, row * fields, fields);
    return pace.isShuffled ? task.random.shuffle(hidden) : hidden;
  });
  const turns = queues.reduce((most, { length }) => Math.max(most, Math.ceil(length / pace.leap)), 0);
  for (let turn = 0; turn < turns; turn++) {
    const rows = [...queues.keys()].filter((row) => queues[row].length > 0);
    const due = rows.flatMap((row, at) =>
      queues[row].splice(0, pace.leap).map((field) => ({ row, field, at })),
    );
    yield { rows, due, task: { ...task, progress: task.progress.part(turn / turns, (turn + 1) / turns) } };
    for (const { row, field } of due) shown[row * fields + field] = 1;
  }
}

export function softmax(logits: Float32Array): Float32Array {
  const largest = Math.max(...logits);
  const odds = logits.map((logit) => Math.exp(logit - largest));
  const total = odds.reduce((sum, each) => sum + each);
  return odds.map((each) => each / total);
}

export const drawLevel = (logits: Float32Array, random: Random): number => random.weighted(softmax(logits));

/** `length` numbers from the start of one entry of an array whose entries are `stride` long. */
export const entryOf = (data: Float32Array, entry: number, stride: number, length = stride): Float32Array =>
  data.subarray(entry * stride, entry * stride + length);

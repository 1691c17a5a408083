import { type Frame, knownRows, takeRows } from '../core/frame';
import type { Progress } from '../core/progress';
import type { Random } from '../core/random';
import { Beliefs } from './beliefs';
import { fitGaussian, fittedRows } from './fit-gaussian';
import { type Gaussian, inPatternOrder } from './gaussian';
import { fitMetric, type Metric } from './metric';
import { Retriever } from './retriever';
import { makeSpace, type Space } from './space';

/** Rows times dimensions in one set of Beliefs, which then takes 64 MB. */
const MOST_BELIEFS = 8e6;

/** What the model knows of one table: its donors, a Gaussian, and a metric for each question asked. */
export class Context {
  /** Rows with the Gaussian's hint in each gap. */
  readonly hinted: Beliefs;
  /** The same rows as donors. A pass of the network may replace the hints with its better beliefs. */
  donors: Beliefs;
  private readonly metrics = new Map<string, Metric>();

  private constructor(
    hinted: Beliefs,
    /** Each donor's row in the frame. */
    readonly sourceRows: Int32Array,
    readonly gaussian: Gaussian,
    private readonly random: Random,
  ) {
    this.hinted = this.donors = hinted;
  }

  /** A bound on the donors keeps the cost of a cell the same in a table of any length. */
  static async fit(frame: Frame, mostDonors: number, random: Random, progress: Progress): Promise<Context> {
    const space = makeSpace(frame);
    const sourceRows = chooseDonors(frame, Math.min(mostDonors, blockRows(space)), random.fork('donors'));
    const beliefs = new Beliefs(space, takeRows(frame, sourceRows));
    const gaussian = await fitGaussian(beliefs, progress.part(0, 0.5));
    await hintAll(gaussian, beliefs, progress.part(0.5, 1));
    return new Context(beliefs, sourceRows, gaussian, random);
  }

  get space(): Space {
    return this.hinted.space;
  }

  /** Other rows of the same variables, ready to be asked about. */
  async hint(frame: Frame, progress: Progress): Promise<Beliefs> {
    const beliefs = new Beliefs(this.space, frame);
    await hintAll(this.gaussian, beliefs, progress);
    return beliefs;
  }

  /** Renews the hints for the metric's target, in rows that have gained cells since they were hinted. */
  rehint(queries: Beliefs, rows: Int32Array, { target, features }: Metric): void {
    const gaussian = this.gaussian.marginal([target, ...features]);
    for (const row of rows) gaussian.hint(queries, row);
  }

  /** `given` are the variables that the queries may know; by default, all others. */
  metric(target: number, given: number[] = [...this.space.axes.keys()]): Metric {
    const candidates = given.filter((variable) => variable !== target);
    const key = `${target}:${candidates.join()}`;
    let metric = this.metrics.get(key);
    if (!metric) {
      metric = fitMetric(this.hinted, this.gaussian, target, candidates, this.random.fork(target));
      this.metrics.set(key, metric);
    }
    return metric;
  }

  /** The donors with a hint in every cell: a known one has the hint that it would get as a gap. */
  async hintEverywhere(progress: Progress): Promise<Beliefs> {
    const { hinted, gaussian } = this;
    const hints = hinted.copy();
    const fitted = fittedRows(hinted);
    for (const [done, row] of inPatternOrder(hinted).entries()) {
      if (done % 64 === 0) await progress.reach(done / hinted.rows);
      gaussian.hintKnown(hinted, row, row < fitted ? fitted : Infinity, hints);
    }
    return hints;
  }

  /** It searches the first `mostDonors` of the donors that know the target. */
  retriever(metric: Metric, mostDonors = Infinity): Retriever {
    return new Retriever({ donors: this.donors, gaussian: this.gaussian, metric, mostDonors });
  }
}

/** How many rows to hold as Beliefs at a time. */
export const blockRows = (space: Space): number => Math.ceil(MOST_BELIEFS / space.dimensions);

async function hintAll(gaussian: Gaussian, beliefs: Beliefs, progress: Progress): Promise<void> {
  for (const [done, row] of inPatternOrder(beliefs).entries()) {
    if (done % 64 === 0) await progress.reach(done / beliefs.rows);
    gaussian.hint(beliefs, row);
  }
}

/** A shuffled sample. Variables that a plain sample would leave short of known cells are topped up. */
function chooseDonors(frame: Frame, most: number, random: Random): Int32Array {
  const order = random.permutation(frame.rows);
  if (frame.rows <= most) return order;
  const chosen = new Set(order.subarray(0, most));
  const quota = Math.ceil(most / 4 / frame.variables.length);
  for (const variable of frame.variables) {
    const known = knownRows(variable);
    if ((known.length * most) / frame.rows > 2 * quota + 20) continue;
    for (const row of random.shuffle(known).subarray(0, quota)) chosen.add(row);
  }
  return random.shuffle(Int32Array.from(chosen));
}

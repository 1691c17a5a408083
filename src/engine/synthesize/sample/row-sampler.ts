// Everything that stands around a synthesizing method: it draws rows, finishes them, and keeps those that
// obey the rules and meet the conditions, until there are enough. The method is not told of the conditions, so the
// rows that are kept are distributed exactly as the matching rows of a twin without any.
import { blankFrame, copyFrame, knownValues, takeRows, type Frame } from '../../core/frame';
import { type Progress, stages, within } from '../../core/progress';
import type { GenerativeModel, Task } from '../../methods/contract';
import type { Encoded } from '../../preprocess/encode';
import { type Condition, rowsMeeting } from '../../rules/condition';
import { KeyRegister } from '../../rules/key-register';
import { redrawCopies } from '../disclosure/texts';
import type { Fitted } from '../fit/fit';
import { withTexts, type Learnt } from '../fit/model';
import { closestRows } from './closest-rows';
import { ConditionYield } from './condition-yield';
import { countFrom, joinRows, moveRows, type Rows } from './rows';
import { RuleKeeper } from './rule-keeper';
import { Seeds } from './seeds';

/** Bounds the memory of one batch. */
const BATCH_CELLS = 4e6;
/** When a batch yields less than this, the limits are met as rare conditions are. */
const LEAST_YIELD = 0.02;
/** How many rows are drawn for each one wanted, or in all, before giving up. */
const PATIENCE = { each: 100, least: 5000 };

/**
 * How rows come by the values that the conditions and limits ask for: by chance, by being completed around them, or
 * by having them written into the closest of so many rows.
 */
type Way = 'free' | 'completed' | { candidates: number };

type Batch = Rows & { good: Int32Array };

export class RowSampler {
  private readonly encoded: Encoded;
  private readonly learnt: Learnt;
  private readonly keeper: RuleKeeper;
  private readonly keys: KeyRegister;
  /** The conditions and the limits. */
  private readonly demands: readonly Condition[];
  private readonly seeds: Seeds;
  private readonly yield: ConditionYield;
  /** Conditions that came after fitting were never held against the real rows. */
  private readonly areUnchecked: boolean;
  private readonly said = new Set<string>();

  constructor(
    fitted: Fitted,
    private readonly conditions: readonly Condition[],
  ) {
    ({ encoded: this.encoded, learnt: this.learnt } = fitted);
    this.keeper = new RuleKeeper(fitted);
    const { limits } = this.keeper;
    const rules = fitted.entries.map(({ rule }) => rule);
    this.keys = new KeyRegister(rules, conditions, this.learnt.frame);
    this.demands = limits.length ? [...conditions, ...limits] : conditions;
    this.seeds = new Seeds(fitted, this.demands);
    this.yield = new ConditionYield(fitted, this.demands);
    this.areUnchecked = conditions !== fitted.conditions;
  }

  /** Fewer rows come back only if the rules and conditions let hardly any through. */
  async make(count: number, task: Task): Promise<Rows> {
    const made = await (this.conditions.length
      ? this.meetConditions(count, task)
      : this.collect(count, 'free', task));
    return made.length === 1 ? made[0] : joinRows(made);
  }

  /** Puts new rows in the places of these. */
  async replace(rows: Rows, places: ArrayLike<number>, task: Task): Promise<void> {
    const fresh = await this.make(places.length, task);
    moveRows(fresh, countFrom(0, fresh.frame.rows), rows, places);
  }

  private get largestBatch(): number {
    return Math.ceil(BATCH_CELLS / (this.learnt.preprocessor.whole.variables.length + 1));
  }

  private keep({ good, ...batch }: Batch, wanted: number): Rows {
    const chosen = this.keys.admit(batch.frame, good, wanted);
    return chosen.length === batch.frame.rows ? batch : joinRows([{ ...batch, chosen }]);
  }

  /** By rejection, and only where that would take too long by writing the conditions' values in. */
  private async meetConditions(count: number, task: Task): Promise<Rows[]> {
    const made: Rows[] = [];
    let have = 0;
    while (have < count && this.yield.canReach(count)) {
      const size = Math.min(this.largestBatch, this.yield.batchFor(count - have));
      const end = made.length ? Math.min(1, (have + size * this.yield.rate) / count) : 0;
      const batch = await this.batch(size, 'free', within(task, have / count, end));
      const kept = this.keep(batch, count - have);
      have += kept.frame.rows;
      this.yield.record(batch.frame, have < count ? kept.frame.rows : batch.good.length);
      made.push(kept);
    }
    // Said once, though a stream asks again for each part.
    const warn = (kind: string, message?: string): void => {
      if (message && this.said.size < this.said.add(kind).size) task.warn(message);
    };
    if (this.areUnchecked) warn('exclusion', this.yield.describeExclusion());
    if (have === count) return made;
    warn('shortfall', this.yield.describeShortfall());
    const way = this.wayToForce(count - have);
    return [...made, ...(await this.collect(count - have, way, within(task, have / count, 1)))];
  }

  /** A near miss is a true draw of the model, whereas completing a row may lose what a rare value says of the rest. */
  private wayToForce(count: number): Way {
    const candidates = this.yield.candidatesFor(count);
    return this.learnt.model?.complete && !this.yield.comesNear(candidates) ? 'completed' : { candidates };
  }

  /** Draws until enough rows obey the rules. */
  private async collect(count: number, way: Way, task: Task): Promise<Rows[]> {
    const patience = Math.max(PATIENCE.least, PATIENCE.each * count);
    const most = Math.ceil(this.largestBatch / (typeof way === 'object' ? way.candidates : 1));
    const made: Rows[] = [];
    let [have, drawn] = [0, 0];
    while (have < count && drawn < (have ? patience : PATIENCE.least)) {
      const rate = drawn ? Math.max(have / drawn, LEAST_YIELD) : 1;
      const size = Math.min(most, drawn ? Math.ceil((1.1 * (count - have)) / rate) + 16 : count);
      const part = within(task, have / count, Math.min(1, (have + size * rate) / count));
      const kept = this.keep(await this.batch(size, way, part), count - have);
      made.push(kept);
      have += kept.frame.rows;
      drawn += size;
      const isScarce = drawn >= 200 && have < Math.min(count, LEAST_YIELD * drawn);
      if (way === 'free' && isScarce && this.demands.length)
        return [...made, ...(await this.meetConditions(count - have, within(task, have / count, 1)))];
    }
    return made;
  }

  /** Of many rows drawn freely, those that come closest to the conditions. */
  private async sampleClosest(
    model: GenerativeModel,
    rows: number,
    each: number,
    task: Task,
  ): Promise<Frame> {
    const stage = stages(task, { drawing: 1, inverting: 0 });
    const answer = await model.sample(each * rows, stage.drawing);
    const blank = blankFrame(this.learnt.preprocessor.whole, answer.rows);
    const candidates = await this.invert(answer, blank, stage.inverting);
    this.keeper.hide(candidates, this.learnt.gaps.masks(candidates, this.encoded.columns, task.random));
    return takeRows(answer, closestRows(candidates, this.demands, rows, task.random).subarray(0, rows));
  }

  /** The method's answer to rows that are `given` in part, or not at all. */
  private async draw(given: Frame, way: Way, task: Task): Promise<{ answer: Frame; marks: Uint8Array[] }> {
    const { preprocessor, model, settings, texts } = this.learnt;
    if (!model) return { answer: blankFrame(preprocessor.frame, given.rows), marks: [] };
    const own = (progress: Progress): Task => ({ ...task, settings, progress });
    const complete = model.complete?.bind(model);
    const ask = (rows: Frame, progress: Progress): Promise<Frame> =>
      typeof way === 'object'
        ? this.sampleClosest(model, rows.rows, way.candidates, own(progress))
        : way === 'completed' && complete
          ? complete(withTexts(preprocessor.transform(rows), texts), own(progress))
          : model.sample(rows.rows, own(progress));
    const stage = task.progress.split({
      drawing: 7,
      redrawing: [texts.length && 3, 'Redrawing copied texts'],
    });
    const answer = await ask(given, stage.drawing);
    const marks = await redrawCopies(
      answer,
      texts,
      {
        afresh: (rows, progress) => ask(takeRows(given, rows), progress),
        complete: complete && ((partial, progress) => complete(partial, own(progress))),
      },
      stage.redrawing,
    );
    return { answer, marks };
  }

  private async batch(size: number, way: Way, task: Task): Promise<Batch> {
    const { learnt, conditions } = this;
    const isForced = way !== 'free';
    const stage = stages(task, { drawing: 9, inverting: 0, settling: 1 });
    const given = isForced ? this.seeds.draw(size, task.random) : blankFrame(learnt.preprocessor.whole, size);
    const { answer, marks } = await this.draw(given, way, stage.drawing);
    if (!isForced) this.restoreSpikes(answer);

    const rows = await this.invert(answer, given, stage.inverting);
    const gaps = learnt.gaps.masks(rows, this.encoded.columns, task.random);
    const failed = await this.keeper.settle(rows, given, gaps, stage.settling);
    this.keeper.hide(rows, gaps);
    const frame: Frame = { rows: size, variables: rows.variables.slice(0, learnt.frame.variables.length) };
    if (learnt.texts.length) frame.texts = answer.texts;
    for (const [at, { values }] of frame.texts?.entries() ?? []) {
      gaps
        .get(learnt.texts[at].column)
        ?.forEach((gap, row) => gap && ([values[row], marks[at][row]] = ['', 0]));
    }
    const isGood = (row: number): boolean => !failed.has(row) && learnt.gaps.stillFits(rows, gaps, row);
    return { frame, gaps, marks, good: rowsMeeting(frame, conditions).filter(isGood) };
  }

  /** The `given` rows completed from the model's answer, in the columns' terms and with numbers perturbed. */
  private async invert(answer: Frame, given: Frame, task: Task): Promise<Frame> {
    const { preprocessor, perturbations, frame } = this.learnt;
    const { random } = task;
    const rows = copyFrame(given);
    const finish = (at: number, value: number, _row: number, isFromSpan: boolean): number =>
      (isFromSpan ? perturbations[at]?.confine(value, random) : perturbations[at]?.apply(value, random)) ??
      value;
    for (const [at, { values }] of rows.variables.entries()) {
      if (!preprocessor.omissions[at]) continue;
      const seen = knownValues(preprocessor.whole.variables[at]);
      const known = seen.length ? seen : knownValues(frame.variables[at]);
      values.forEach((value, row) => {
        if (Number.isNaN(value)) values[row] = finish(at, known[random.below(known.length)], row, false);
      });
    }
    await preprocessor.inverse(answer, rows, finish, task);
    return rows;
  }

  private restoreSpikes(answer: Frame): void {
    const { learnt, encoded } = this;
    const { preprocessor } = learnt;
    for (const [at, perturbation] of learnt.perturbations.entries()) {
      if (!perturbation || preprocessor.slots[at] < 0 || preprocessor.isInSpan(at)) continue;
      const indicator = learnt.gaps.indicatorOf(encoded.columns[at]);
      const hidden = indicator < 0 ? undefined : answer.variables[preprocessor.slots[indicator]];
      perturbation.restoreSpikes(answer.variables[preprocessor.slots[at]].values, hidden?.values);
    }
  }
}

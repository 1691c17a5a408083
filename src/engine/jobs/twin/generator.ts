// Everything that stands around a synthesizing method: it draws rows, finishes them, and keeps those that
// obey the rules and meet the conditions, until there are enough.
import { blankFrame, copyFrame, knownValues, takeRows, type Frame } from '../../core/frame';
import type { Synthesizer, Task } from '../../methods/contract';
import { meets, rowsMeeting, type Condition } from '../../rules/condition';
import type { Encoded } from '../../rules/encoded';
import { variablesOf, type Rule } from '../../rules/rule';
import { Solver } from '../../rules/solver';
import { withFallback, type MethodFor } from '../method';
import { Profile, rangeOf } from '../profile';
import { findSpans } from '../spans';
import { View } from '../view';
import { closestRows, seedMaker } from './conditions';
import { Disguise } from './disguise';
import { GapPattern } from './gaps';
import { blankRows, countFrom, moveRows, type Rows } from './rows';

export interface Plan {
  encoded: Encoded;
  /** The rows of the table that may be learnt from, and their values. */
  rows: Int32Array;
  frame: Frame;
  /** The columns of the table whose gaps the twin reproduces. */
  gapColumns: number[];
  rules: readonly Rule[];
  conditions: readonly Condition[];
  method: MethodFor<'synthesize'>;
}

/** With so many matching rows, a method learns them best by seeing no others. */
const AMPLE_MATCHES = 1000;
/** A method that cannot complete rows is fitted to at least this many, the closest if too few match. */
const LEAST_FIT_ROWS = 50;
/** Bounds the memory of one batch. */
const BATCH_CELLS = 4e6;
/** When a batch yields less than this, the conditions' values are written in instead of waited for. */
const LEAST_YIELD = 0.02;
/** How many rows are drawn for each one wanted, or in all, before giving up. */
const PATIENCE = { each: 100, least: 5000 };

export class Generator {
  /** The name of the method that answered. */
  method: string;
  synthesizer?: Synthesizer;
  private settings?: Task['settings'];
  private readonly gaps: GapPattern;
  /** The rows that the method learns from, with the gap indicators after the real variables. */
  private readonly whole: Frame;
  private readonly view: View;
  private readonly solver: Solver;
  private readonly seeds: ReturnType<typeof seedMaker>;

  static async fit(plan: Plan, task: Task): Promise<Generator> {
    const { frame, conditions, encoded } = plan;
    const { random, progress } = task;
    const disguises: (Disguise | undefined)[] = [];
    for (const [at, variable] of frame.variables.entries()) {
      await progress.reach(0);
      if (variable.kind === 'number')
        disguises[at] = new Disguise(new Profile(variable, encoded.grids[at]), random.fork(at));
    }
    const fitTo = (rows: Int32Array | undefined, from: number, to: number): Promise<Generator> =>
      new Generator(plan, disguises, rows).learn({ ...task, progress: progress.part(from, to) });

    if (conditions.length === 0) return fitTo(undefined, 0, 1);
    const matching = rowsMeeting(frame, conditions);
    if (matching.length >= AMPLE_MATCHES) return fitTo(matching, 0, 1);
    const general = await fitTo(undefined, 0, 0.9);
    if (general.synthesizer?.complete || frame.rows <= LEAST_FIT_ROWS) return general;
    return fitTo(closestRows(frame, conditions, LEAST_FIT_ROWS, random.fork('closest')), 0.9, 1);
  }

  private constructor(
    private readonly plan: Plan,
    private readonly disguises: readonly (Disguise | undefined)[],
    subset?: Int32Array,
  ) {
    const { encoded, rules, conditions } = plan;
    const frame = subset ? takeRows(plan.frame, subset) : plan.frame;
    this.method = plan.method.name;
    this.gaps = new GapPattern(
      encoded.table,
      plan.gapColumns,
      subset?.map((row) => plan.rows[row]) ?? plan.rows,
      frame,
    );
    this.whole = { rows: frame.rows, variables: [...frame.variables, ...this.gaps.indicators] };
    this.view = new View(this.whole, findSpans(frame, rules, encoded));
    this.seeds = seedMaker(this.whole, conditions, encoded);

    const ranges = plan.frame.variables.map(({ values }, at) => disguises[at]?.range ?? rangeOf(values));
    // A lookup would hand on a number that one row holds, along with that row's label.
    const variables = plan.frame.variables.map((variable, at) => {
      const disguise = rules.some((rule) => rule.kind === 'lookup' && rule.to === at) && disguises[at];
      return disguise
        ? { ...variable, values: variable.values.map((value) => (disguise.isLone(value) ? NaN : value)) }
        : variable;
    });
    const { grids } = encoded;
    this.solver = new Solver(rules, { frame: { ...plan.frame, variables }, precision: grids, grids, ranges });
  }

  /** Fewer rows come back only if the rules and conditions let hardly any through. */
  async make(count: number, task: Task): Promise<Rows> {
    const { plan } = this;
    const made = blankRows(plan.frame, plan.gapColumns, count);
    const most = Math.ceil(BATCH_CELLS / (this.whole.variables.length + 1));
    const patience = Math.max(PATIENCE.least, PATIENCE.each * count);
    let [have, drawn, isForced] = [0, 0, false];
    while (have < count && drawn < (have ? patience : PATIENCE.least)) {
      const rate = drawn ? Math.max(have / drawn, LEAST_YIELD) : 1;
      const size = Math.min(most, drawn ? Math.ceil((1.1 * (count - have)) / rate) + 16 : count);
      const progress = task.progress.part(have / count, Math.min(1, (have + size * rate) / count));
      const batch = await this.batch(size, isForced, { ...task, progress });
      const good = batch.good.subarray(0, count - have);
      moveRows(batch, good, made, countFrom(have, good.length));
      have += good.length;
      drawn += size;
      if (
        !isForced &&
        plan.conditions.length &&
        drawn >= 200 &&
        have < Math.min(count, LEAST_YIELD * drawn)
      ) {
        [isForced, drawn] = [true, have];
      }
    }
    if (have === count) return made;
    const fewer = blankRows(plan.frame, plan.gapColumns, have);
    moveRows(made, countFrom(0, have), fewer, countFrom(0, have));
    return fewer;
  }

  private async learn(task: Task): Promise<this> {
    if (this.view.frame.variables.length === 0) return this;
    this.view.warnOfPools(task);
    const fitted = await withFallback('synthesize', this.plan.method, task, (method, own) =>
      method.synthesize(this.view.frame, own),
    );
    [this.synthesizer, this.method, this.settings] = [fitted.result, fitted.method.name, fitted.settings];
    return this;
  }

  private async batch(size: number, isForced: boolean, task: Task): Promise<Rows & { good: Int32Array }> {
    const { plan, view, synthesizer, disguises } = this;
    const { random, progress } = task;
    const isSeeded = plan.conditions.length > 0 && (isForced || Boolean(synthesizer?.complete));
    const given = isSeeded ? this.seed(size, task) : blankFrame(this.whole, size);
    const drawing = { ...task, settings: this.settings ?? task.settings, progress: progress.part(0, 0.9) };
    let answer = blankFrame(view.frame, size);
    if (isSeeded && synthesizer?.complete) answer = await synthesizer.complete(view.project(given), drawing);
    else if (synthesizer) answer = await synthesizer.sample(size, drawing);
    if (plan.conditions.length === 0) this.restoreSpikes(answer);

    const rows = copyFrame(given);
    const finish = (at: number, value: number, _row: number, isFromSpan: boolean): number =>
      (isFromSpan ? disguises[at]?.confine(value, random) : disguises[at]?.apply(value, random)) ?? value;
    for (const [at, { values }] of rows.variables.entries()) {
      if (!view.omissions[at]) continue;
      const seen = knownValues(this.whole.variables[at]);
      const known = seen.length ? seen : knownValues(plan.frame.variables[at]);
      values.forEach((value, row) => {
        if (Number.isNaN(value)) values[row] = finish(at, known[random.below(known.length)], row, false);
      });
    }
    const finishing = progress.part(0.9, 1);
    await view.restore(answer, rows, finish, { ...task, progress: finishing.part(0, 0) });
    const gaps = this.gaps.masks(rows, random);
    const frame = { rows: size, variables: rows.variables.slice(0, plan.frame.variables.length) };
    const hide = (isDue: (variable: number) => boolean): void => {
      for (const [at, { values }] of frame.variables.entries()) {
        if (isDue(at)) gaps.get(plan.encoded.columns[at])?.forEach((gap, row) => gap && (values[row] = NaN));
      }
    };
    // A hidden city must not decide the country. A hidden part still counts, and keeps the total above the rest.
    hide(
      (at) =>
        !plan.rules.some(
          (rule) => rule.kind !== 'lookup' && rule.kind !== 'pairing' && variablesOf(rule).includes(at),
        ),
    );
    const failed = await this.solver.settle(rows, given, { random }, finishing);
    hide(() => true);
    const isGood = (row: number): boolean => !failed.has(row) && this.gaps.stillFits(rows, gaps, row);
    return { frame, gaps, good: rowsMeeting(frame, plan.conditions).filter(isGood) };
  }

  /** Rows that already meet the conditions. A value that the user named is not disguised. */
  private seed(size: number, { random }: Task): Frame {
    const { conditions, encoded, rules } = this.plan;
    const seeds = this.seeds(size, random);
    for (const at of new Set(conditions.map(({ variable }) => variable))) {
      const own = conditions.filter(({ variable }) => variable === at);
      const disguise = this.disguises[at];
      const isCode = rules.some((rule) => rule.kind === 'lookup' && variablesOf(rule).includes(at));
      if (disguise && !isCode && !own.some(({ operator }) => operator === '=')) {
        const { values } = seeds.variables[at];
        values.forEach((value, row) => {
          const moved = disguise.apply(value, random);
          // If the real value cannot be hidden within the conditions, their own bound stands in for it.
          const bounds = own.flatMap((condition) => condition.values.map(encoded.grids[at].round));
          values[row] =
            [moved, ...bounds].find((choice) => own.every((condition) => meets(condition, choice))) ?? moved;
        });
      }
      const indicator = this.gaps.indicatorOf(encoded.columns[at]);
      if (indicator >= 0) seeds.variables[encoded.columns.length + indicator].values.fill(0);
    }
    return seeds;
  }

  private restoreSpikes(answer: Frame): void {
    const { view, plan } = this;
    for (const [at, disguise] of this.disguises.entries()) {
      if (!disguise || view.slots[at] < 0 || view.isInSpan(at)) continue;
      const indicator = this.gaps.indicatorOf(plan.encoded.columns[at]);
      const hidden =
        indicator < 0 ? undefined : answer.variables[view.slots[plan.frame.variables.length + indicator]];
      disguise.restoreSpikes(answer.variables[view.slots[at]].values, hidden?.values);
    }
  }
}

// Everything that stands around an imputing method, as an imputer of its own: exact rules first, then the
// method or a fallback, then range and precision, and last the rules again.
import { gapRows, knownValues, type Frame } from '../../core/frame';
import type { Glimpse, TrainingReport } from '../../core/progress';
import { clamp, countBelow, quantile } from '../../core/statistics';
import { drawProperly } from '../../evaluate/gaps/draws';
import type { CellDistribution, Choice, Estimates, Imputer, Task } from '../../methods/contract';
import { marginal, summarise, type Guess } from '../../methods/common/marginal';
import { NO_GRID, type Encoded } from '../../rules/encoded';
import type { Rule } from '../../rules/rule';
import { Solver, type Cells } from '../../rules/solver';
import { withFallback, type MethodFor } from '../method';
import { Profile, rangeOf } from '../profile';
import { findSpans } from '../spans';
import { View } from '../view';

export interface Plan {
  encoded: Encoded;
  rules: readonly Rule[];
  method: MethodFor<'impute'>;
  round: boolean;
}

const hasGaps = ({ values }: { values: Float64Array }): boolean => values.some(Number.isNaN);

/** A copy whose gaps may be written to. Variables without any are shared. */
const opened = ({ rows, variables }: Frame): Frame => ({
  rows,
  variables: variables.map((variable) =>
    hasGaps(variable) ? { ...variable, values: variable.values.slice() } : variable,
  ),
});

export class Filler implements Imputer {
  estimates: Estimates[] = [];
  layers?: number;
  /** The name of the method that answered. */
  method: string;
  readonly view: View;
  private inner?: { imputer: Imputer; method: MethodFor<'impute'>; settings: Task['settings'] };
  private readonly ranges: [number, number][];
  private readonly profiles: (Profile | undefined)[];

  static async fit(plan: Plan, frame: Frame, task: Task): Promise<Filler> {
    const { progress } = task;
    const { grids } = plan.encoded;
    const solver = new Solver(plan.rules, {
      frame,
      precision: grids,
      grids,
      ranges: frame.variables.map(({ values }) => rangeOf(values)),
    });
    const filler = new Filler(plan, frame, await solver.deduce(frame, progress.part(0, 0.02)));
    if (filler.view.frame.variables.some(hasGaps)) {
      filler.view.warnOfPools(task, (at) => hasGaps(filler.deduced.variables[at]));
      const fitting = { ...task, progress: progress.part(0.02, 0.97).spelling(filler.spell) };
      const { result, method, settings } = await withFallback('impute', plan.method, fitting, (chosen, own) =>
        chosen.impute(filler.view.frame, own),
      );
      filler.inner = { imputer: result, method, settings };
      filler.method = method.name;
      filler.layers = result.layers;
    }
    await filler.guess({ ...task, progress: progress.part(0.97, 1) });
    return filler;
  }

  private constructor(
    private readonly plan: Plan,
    private readonly frame: Frame,
    /** The frame with the cells that follow from rules. */
    readonly deduced: Frame,
  ) {
    this.method = plan.method.name;
    this.view = new View(deduced, findSpans(deduced, plan.rules, plan.encoded));
    this.ranges = deduced.variables.map(({ values }) => rangeOf(values));
    this.profiles = deduced.variables.map((variable, at) =>
      plan.round && variable.kind === 'number' && hasGaps(variable)
        ? new Profile(variable, plan.encoded.grids[at])
        : undefined,
    );
  }

  async draw(task: Task): Promise<Frame> {
    const { random, progress } = task;
    const { inner, view } = this;
    const answer =
      inner &&
      (await drawProperly(view.frame, inner.method, inner.imputer, {
        ...task,
        settings: inner.settings,
        progress: progress.part(0, 0.95),
      }));
    const finishing = { ...task, progress: progress.part(0.95, 1) };
    const drawn = opened(this.deduced);
    for (const [at, variable] of drawn.variables.entries()) {
      if (!view.omissions[at]) continue;
      const known = knownValues(variable);
      for (const row of gapRows(variable)) variable.values[row] = known[random.below(known.length)];
    }
    const finish = (at: number, value: number): number =>
      this.profiles[at]?.snap(value, random) ?? clamp(value, ...this.ranges[at]);
    await view.restore(answer ?? view.frame, drawn, finish, finishing);
    await this.settle(drawn, { random }, finishing);
    return drawn;
  }

  async explain(row: number, variable: number, task: Task): Promise<CellDistribution> {
    const { inner, view } = this;
    const exact = this.deduced.variables[variable].values[row];
    if (!Number.isNaN(exact)) return { values: [exact], weights: [1] };
    if (!inner || view.omissions[variable]) return marginal(this.deduced.variables[variable]);

    const { slot, sign } = view.origin(row, variable);
    const answer = await inner.imputer.explain(row, slot, { ...task, settings: inner.settings });
    const pool = view.pools.get(variable);
    const own = this.estimates[variable];
    const chosen = own.value[countBelow(own.rows, row)];
    if (pool) {
      // The pooled level is shown as the label that was taken from it, or else as its commonest.
      const pooled = pool.shares.has(chosen) ? chosen : [...pool.shares.keys()][0];
      return { ...answer, values: answer.values.map((code) => pool.kept[code] ?? pooled) };
    }
    const theirs = inner.imputer.estimates[slot];
    const shift = view.isInSpan(variable) ? chosen - sign * theirs.value[countBelow(theirs.rows, row)] : 0;
    return {
      ...answer,
      values: answer.values.map((value) => clamp(sign * value + shift, ...this.ranges[variable])),
    };
  }

  choiceFor(variable: number): Choice | undefined {
    return this.inner?.imputer.choices?.[this.view.slots[variable]];
  }

  /** A span's length means nothing to the user, so only plain cells are shown. */
  private readonly spell = ({
    row,
    variable,
    value,
  }: Glimpse): TrainingReport['guesses'][number] | undefined => {
    const at = this.view.slots.indexOf(variable);
    const { table, columns, frame } = this.plan.encoded;
    const pool = this.view.pools.get(at);
    const own = pool ? pool.kept[value] : clamp(value, ...this.ranges[at]);
    if (own === undefined || this.view.isInSpan(at) || frame !== this.frame) return undefined;
    const column = table.columns[columns[at]];
    return { row, column: column.key, value: own, text: column.withCells(Float64Array.of(own)).text(0) };
  };

  private async guess(task: Task): Promise<void> {
    const { view } = this;
    const theirs = this.inner?.imputer.estimates ?? [];
    const estimates = (this.estimates = this.frame.variables.map((_, at) => this.startEstimates(at)));
    const best = opened(this.deduced);
    for (const [at, variable] of best.variables.entries()) {
      if (view.omissions[at] && hasGaps(variable)) this.fallBack(at, variable.values);
    }

    const answer = opened(view.frame);
    theirs.forEach(({ rows, value }, slot) =>
      rows.forEach((row, i) => (answer.variables[slot].values[row] = value[i])),
    );
    const takeOver = (at: number, row: number, value: number): number => {
      const { slot, sign } = view.origin(row, at);
      const [from, to] = [theirs[slot], estimates[at]];
      const [source, place] = [countBelow(from.rows, row), countBelow(to.rows, row)];
      const [a, b] = [from.low[source], from.high[source]].map((end) =>
        clamp(value + sign * (end - from.value[source]), ...this.ranges[at]),
      );
      to.low[place] = Math.min(a, b);
      to.high[place] = Math.max(a, b);
      to.confidence[place] = from.confidence[source];
      if (to.depth && from.depth) to.depth[place] = from.depth[source];
      return place;
    };
    const finish = (at: number, value: number, row: number): number => {
      const place = takeOver(at, row, value);
      const { low, high } = estimates[at];
      return this.profiles[at]?.snapGuess(value, low[place], high[place]) ?? clamp(value, ...this.ranges[at]);
    };
    await view.restore(answer, best, finish, task);
    for (const [at, pool] of view.pools) {
      for (const row of gapRows(this.deduced.variables[at])) {
        const level = best.variables[at].values[row];
        const place = takeOver(at, row, level);
        estimates[at].value[place] = level;
        estimates[at].confidence[place] *= pool.shares.get(level) ?? 1;
      }
    }

    const uncertainty = (row: number, at: number): number => {
      const { step } = this.plan.encoded.grids[at];
      // A guess that went to a spike should stay there, and leave the correction to the others.
      if (this.profiles[at]?.spikes.some(({ value }) => value === best.variables[at].values[row]))
        return step;
      const place = countBelow(estimates[at].rows, row);
      return Math.max(estimates[at].high[place] - estimates[at].low[place], step);
    };
    await this.settle(best, { uncertainty }, task);
    for (const [at, { rows, value, low, high, confidence }] of estimates.entries()) {
      for (const [place, row] of rows.entries()) {
        const settled = best.variables[at].values[row];
        // A label that a rule overturned had at most the probability that the method's choice left over.
        if (settled !== value[place]) confidence[place] = Math.min(confidence[place], 1 - confidence[place]);
        value[place] = settled;
        low[place] = Math.min(low[place], settled);
        high[place] = Math.max(high[place], settled);
      }
    }
  }

  /** Complete for the cells that follow from rules. */
  private startEstimates(at: number): Estimates {
    const rows = gapRows(this.frame.variables[at]);
    const { kind, values } = this.deduced.variables[at];
    const value = Float64Array.from(rows).map((row) => values[row]);
    const bound = (): Float64Array => (kind === 'number' ? value.slice() : value.map(() => NaN));
    const confidence = new Float32Array(rows.length).fill(kind === 'number' ? NaN : 1);
    const depth = this.layers ? { depth: new Uint8Array(rows.length) } : {};
    return { rows, value, low: bound(), high: bound(), confidence, ...depth };
  }

  private fallBack(at: number, values: Float64Array): void {
    const variable = this.deduced.variables[at];
    const guess: Guess = summarise(variable);
    if (variable.kind === 'number') {
      const median = quantile(knownValues(variable).sort(), 0.5);
      guess.value = this.profiles[at]?.snap(median) ?? median;
    }
    const { rows, value, low, high, confidence } = this.estimates[at];
    for (const [place, row] of rows.entries()) {
      if (!Number.isNaN(values[row])) continue;
      values[row] = value[place] = guess.value;
      [low[place], high[place], confidence[place]] = [guess.low, guess.high, guess.confidence];
    }
  }

  private async settle(filled: Frame, cells: Cells, { progress }: Task): Promise<void> {
    const { rules, round, encoded } = this.plan;
    const precision = encoded.grids;
    const grids = round ? precision : precision.map(() => NO_GRID);
    const solver = new Solver(rules, { frame: this.deduced, precision, grids, ranges: this.ranges });
    await solver.settle(filled, this.deduced, cells, progress);
  }
}

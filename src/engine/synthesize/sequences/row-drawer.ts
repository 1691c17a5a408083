// Draws the next row of each of some people, cell by cell, within what their earlier rows allow.
import type { Random } from '../../core/random';
import type { Task } from '../../methods/contract';
import type { Constraints } from './constraints';
import { baseOf, designOf, traitDesignOf, type Design, type Target } from './design';
import type { Implied } from './implied';
import { askerOf, regressionAskerOf, type Asker, type Regressions } from './learners';
import type { Stage } from './model';
import type { Person } from './person';
import { echoOf, metricOf, type Plan } from './plans';
import type { RowSupport } from './support';

/** A cell that is not allowed is drawn again so many times. */
const TRIES = 24;

type Proposals = Partial<Record<Target['part'], (row: number, isRetry: boolean) => number>>;

/** One share from each of so many equal strata, in random order, so that few people still show the whole distribution. */
const stratified = (size: number, random: Random): number[] =>
  Array.from(random.permutation(size), (stratum) => (stratum + random.uniform()) / size);

/** For people who are at their first row, with all its cells. */
export function traitDrawerOf(
  learner: Regressions,
  constraints: Constraints,
): (people: readonly Person[], task: Task) => Promise<void> {
  const design = traitDesignOf(constraints);
  const ask = regressionAskerOf(learner, design);
  return async (people, task) => {
    const drawers = await ask(people, task);
    for (const at of design.targets.keys()) {
      const [draw, shares] = [drawers(at), stratified(people.length, task.random)];
      people.forEach(({ traits }, row) => (traits[at] = draw?.(row, shares[row]) ?? NaN));
    }
  };
}

export class RowDrawer {
  /** Those that it draws. */
  readonly variables: number[];
  private readonly design: Design;
  private readonly ask: Asker;

  constructor(
    private readonly stage: Stage,
    private readonly constraints: Constraints,
    private readonly support: RowSupport,
    private readonly implied: Implied,
    isFirst: boolean,
  ) {
    this.variables = stage.plans.map(({ variable }) => variable);
    this.design = designOf(stage.plans, constraints, isFirst);
    this.ask = askerOf(stage.learner, this.design);
  }

  /** Leaves the cells that are set. `keepPace` is called once a row has its time. */
  async draw(people: readonly Person[], keepPace: (row: number) => void, task: Task): Promise<void> {
    const { random } = task;
    const time = this.constraints.layout.time?.variable;
    if (time === undefined) people.forEach((_, row) => keepPace(row));
    const drawers = await this.ask(people, task);
    for (const plan of this.stage.plans) {
      await task.progress.reach(1);
      const proposals: Proposals = {};
      for (const [at, target] of this.design.targets.entries()) {
        const draw = target.plan === plan && drawers(at);
        if (!draw) continue;
        const shares = stratified(people.length, random);
        proposals[target.part] = (row, isRetry) => draw(row, isRetry ? random.uniform() : shares[row]);
      }
      people.forEach((person, row) => {
        if (Number.isNaN(person.cells[plan.variable]))
          person.cells[plan.variable] = this.drawCell(plan, proposals, person, row, random);
        if (plan.variable === time) keepPace(row);
      });
    }
  }

  private drawCell(
    plan: Plan,
    { echo, change, level }: Proposals,
    person: Person,
    row: number,
    random: Random,
  ): number {
    const { constraints } = this;
    const { space, layout } = constraints;
    const { variable, echoes } = plan;
    const implied = this.implied(variable, person.cells);
    if (!Number.isNaN(implied) && constraints.allows(person, variable, implied)) return implied;
    const { forth, back } = metricOf(plan, constraints);
    const [last, from] = [person.recall(variable, 'last'), forth(baseOf(plan, person))];
    const [low, high] = space.perturbationOf(variable)?.range ?? [-Infinity, Infinity];
    const mayRepeat = !echoes.some(({ sign, calendar }) => sign === 0 && !calendar);

    let [choice, value] = [0, NaN];
    let unsupported: number | undefined;
    for (let attempt = 0; attempt < TRIES; attempt++) {
      const isRetry = attempt > 0;
      // Whether to copy is not drawn again at once, or copies would take the place of all that is refused.
      if (!isRetry || choice > 0 || attempt >= TRIES / 2) choice = echo?.(row, isRetry) ?? 0;
      const chosen = echoes.at(choice > 0 ? choice - 1 : Infinity);
      const copy = chosen ? echoOf(chosen, last, (at) => person.cells[at]) : NaN;
      const isCopy = !Number.isNaN(copy);
      const raw = isCopy
        ? copy
        : change && !Number.isNaN(from)
          ? back(from + change(row, isRetry))
          : (level?.(row, isRetry) ?? space.anyValue(variable, random));
      const isPlain = isCopy && !(chosen?.addsPrevious && chosen.sign);
      value = isPlain
        ? raw
        : isCopy
          ? space.gridOf(variable).round(raw)
          : space.finish(variable, raw, random);
      const slack = space.gridOf(variable).step / 2;
      const isFit =
        isPlain || (raw >= low - slack && raw <= high + slack && (isCopy || mayRepeat || value !== last));
      if (!isFit || !constraints.allows(person, variable, value)) continue;
      // A total goes where its terms take it.
      if ((isCopy && !isPlain) || this.support.allows(person, variable, value)) return value;
      unsupported ??= value;
    }
    // What the person's earlier rows demand counts for more.
    if (unsupported !== undefined) return unsupported;
    // A person whose time has run out has no more rows, unless their count is given.
    if (variable === layout.time?.variable && !layout.context) return value;
    // A running total may pass the end of its range, but a debt is not paid off beyond nothing.
    return constraints.confine(person, variable, low >= 0 ? Math.max(0, value) : value);
  }
}

// Draws people from their first rows to their last, all of them a row at a time.
import { blankFrame, copyFrame, type Frame } from '../../core/frame';
import { within } from '../../core/progress';
import type { Random } from '../../core/random';
import type { Task } from '../../methods/contract';
import { KeyRegister } from '../../rules/key-register';
import { resultOf, variablesOf, type Predicate, type Rule } from '../../rules/rule';
import type { Fitted } from '../fit/fit';
import { RuleKeeper } from '../sample/rule-keeper';
import { countFrom, joinRows, type Rows } from '../sample/rows';
import { Constraints } from './constraints';
import { keepEnding } from './endings';
import { impliedBy } from './implied';
import type { SequenceModel } from './model';
import type { Person } from './person';
import { RowDrawer, traitDrawerOf } from './row-drawer';
import type { Position } from './row-order';
import { Space } from './space';
import { RowSupport } from './support';

/** A row that breaks a rule is drawn so many times. Its person then ends before it, unless their count is given. */
const ATTEMPTS = 6;

/** What is settled about some people before they are drawn. */
export interface Brief {
  people: number;
  /** Cells that are given, and the row of them for a person's place, if there is one. */
  given?: { cells: Frame; rowFor(person: number, place: number): number | undefined };
  counts?: ArrayLike<number>;
  /** Whether to go on with the person whose first row this is. */
  isWanted?(rows: Frame, row: number): boolean;
}

/** Person by person, each in order of time. */
export interface Walked {
  rows: Rows;
  positions: Position[];
  /** How many rows were drawn for these. */
  work: number;
}

interface Walker {
  id: number;
  person: Person;
  /** The first row in the table's terms, with the cells that became gaps, and its gaps among the steady ones. */
  first?: { cells: Float64Array; gaps: number[] };
  /** For each variable in step, where it stands when its clock is at zero. */
  origins: number[];
}

/** One row of each of some people. */
interface Batch {
  rows: Frame;
  /** The same with the cells that became gaps, which later rows go on from. */
  unhidden: Frame;
  gaps: Rows['gaps'];
  /** Those of `gaps` that are the same in all of a person's rows. */
  steady: Uint8Array[];
  failed: Set<number>;
}

export class Walk {
  readonly keeper: RuleKeeper;
  private readonly constraints: Constraints;
  private readonly drawers: {
    first: RowDrawer;
    later?: RowDrawer;
    traits?: ReturnType<typeof traitDrawerOf>;
  };
  private readonly keys: { first: KeyRegister; all: KeyRegister };
  /** The variables of a later row that the rules must leave alone. */
  private readonly fixed: number[];
  /** Those of any row. An age follows its date, which would otherwise be moved by whole years to suit it. */
  private readonly dates: number[];
  /** Those that count even where they are gaps. A date of death that a person does not have must not end their visits. */
  private readonly counted: number[];

  constructor(
    private readonly fitted: Fitted,
    private readonly model: SequenceModel,
  ) {
    const { learnt } = fitted;
    const { layout, first, later, traits } = model;
    const { whole } = learnt.preprocessor;
    const rules = fitted.entries.map(({ rule }) => rule);
    this.constraints = new Constraints(
      layout,
      new Space(whole, learnt.perturbations, layout.time?.variable),
      rules,
      later?.plans.find(({ variable, isLagged }) => isLagged && variable === layout.time?.variable)?.base,
    );
    this.keeper = new RuleKeeper(fitted);
    const implied = impliedBy(fitted, this.constraints);
    const support = new RowSupport(model.support, layout, this.constraints.space);
    this.drawers = {
      first: new RowDrawer(first, this.constraints, support, implied, true),
      later: later && new RowDrawer(later, this.constraints, support, implied, false),
      traits: traits && traitDrawerOf(traits, this.constraints),
    };
    // Moving a cell to a free key could undo what holds across rows, so all cells count as bound.
    const bound = whole.variables.map((_, variable): Predicate => ({ variable, operator: '!=', values: [] }));
    const identity: Rule[] = layout.identity.length ? [{ kind: 'key', variables: layout.identity }] : [];
    this.keys = { first: new KeyRegister(identity, bound, whole), all: new KeyRegister(rules, bound, whole) };
    const paced = layout.inStep
      .map(({ variable }) => variable)
      .filter((at) => !rules.map(resultOf).includes(at));
    this.dates = rules.flatMap((rule) =>
      rule.kind === 'elapsed' && typeof rule.to === 'number' ? [rule.to] : [],
    );
    this.counted = rules.filter(({ kind }) => kind !== 'order').flatMap(variablesOf);
    this.fixed = [...layout.constants, ...(layout.time ? [layout.time.variable] : []), ...paced].filter(
      (at) =>
        at < whole.variables.length && !rules.some((rule) => rule.kind === 'skip' && rule.variable === at),
    );
  }

  async draw(brief: Brief, task: Task): Promise<Walked> {
    let walkers = Array.from({ length: brief.people }, (_, id): Walker => ({
      id,
      person: this.constraints.newPerson(),
      origins: [],
    }));
    const parts: (Rows & { chosen: Int32Array })[] = [];
    const positions: Position[] = [];
    let work = 0;
    for (let place = 0; walkers.length > 0; place++) {
      const done = Math.min(1, positions.length / (brief.people * this.model.layout.meanLength));
      const own = { ...within(task, done, done), settings: this.fitted.learnt.settings };
      const advanced: Walker[] = [];
      // Someone whose first row fails is simply not made.
      const attempts = place > 0 || brief.counts ? ATTEMPTS : 1;
      for (let attempt = 1; attempt <= attempts && walkers.length > 0; attempt++) {
        const mustPass = attempt === attempts && Boolean(brief.counts);
        const { ticks, ...part } = await this.step(walkers, place, brief, mustPass, own);
        work += walkers.length;
        parts.push(part);
        for (const row of part.chosen) {
          positions.push({ person: walkers[row].id, place, tick: ticks[row] });
          advanced.push(walkers[row]);
        }
        const passed = new Set(part.chosen);
        walkers = walkers.filter((_, row) => !passed.has(row));
      }
      walkers = advanced.filter(({ person }) => person.place < this.countOf(person));
    }
    const chosen = Int32Array.from(positions.keys()).sort(
      (a, b) => positions[a].person - positions[b].person || a - b,
    );
    const none = { frame: blankFrame(this.fitted.learnt.frame, 0), gaps: new Map(), marks: [] };
    const rows = parts.length ? joinRows([{ ...joinRows(parts), chosen }]) : none;
    const walked = { rows, positions: Array.from(chosen, (row) => positions[row]), work };
    this.keepEndings(walked, brief);
    return walked;
  }

  private keepEndings({ rows, positions }: Walked, { given }: Brief): void {
    const rules = this.fitted.entries.map(({ rule }) => rule);
    for (const ending of this.model.layout.endings) {
      if (given?.cells.variables[ending.constant].values.some(Number.isFinite)) continue;
      positions.forEach(({ person, place }, row) => {
        if (positions[row + 1]?.person !== person)
          keepEnding(ending, rows.frame, [row - place, row + 1], rules);
      });
    }
  }

  private countOf({ cells }: Person): number {
    return cells[this.constraints.space.count];
  }

  private readClock({ cells, place }: Person, clock: 'time' | 'place'): number {
    const { time } = this.model.layout;
    if (clock === 'place' || !time) return place;
    return time.levels.length ? time.levels.indexOf(cells[time.variable]) : cells[time.variable];
  }

  private keepPace({ person, origins }: Walker): void {
    this.model.layout.inStep.forEach(({ variable, clock, rate }, at) => {
      const { round } = this.fitted.encoded.grids[variable];
      if (at < origins.length)
        person.cells[variable] = round(origins[at] + rate * this.readClock(person, clock));
    });
  }

  /** The cells that are known before a row is drawn, in the table's terms. It hands them to the people too. */
  private begin(walkers: readonly Walker[], place: number, { given, counts }: Brief): Frame {
    const { space, layout } = this.constraints;
    const known = blankFrame(space.whole, walkers.length);
    const constants = layout.constants.filter((at) => at < known.variables.length);
    walkers.forEach(({ id, first }, row) => {
      const source = given?.rowFor(id, place);
      if (given && source !== undefined)
        known.variables.forEach(({ values }, at) => (values[row] = given.cells.variables[at].values[source]));
      if (first) for (const at of constants) known.variables[at].values[row] = first.cells[at];
    });
    const cells = space.encode(known);
    walkers.forEach(({ id, person }, row) => {
      cells.forEach((values, at) => (person.cells[at] = values[row]));
      if (counts || place === 0) person.cells[space.count] = counts?.[id] ?? NaN;
    });
    return known;
  }

  /** Draws a row for each. Those that are `chosen` obey every rule, and their people have gone on. */
  private async step(
    walkers: readonly Walker[],
    place: number,
    brief: Brief,
    mustPass: boolean,
    task: Task,
  ): Promise<Rows & { chosen: Int32Array; ticks: number[] }> {
    const { drawers, keys } = this;
    const { space, layout, clock } = this.constraints;
    const { learnt } = this.fitted;
    const people = walkers.map(({ person }) => person);
    const known = this.begin(walkers, place, brief);
    const drawer = (place > 0 && drawers.later) || drawers.first;
    await drawer.draw(people, (row) => this.keepPace(walkers[row]), task);
    const batch = await this.settle(walkers, place, known, task);
    const { rows, unhidden, gaps, failed } = batch;

    const [settled, shown] = [space.encode(unhidden), space.encode(rows)];
    const time = layout.time?.variable ?? -1;
    const isSound = (person: Person, row: number): boolean => {
      const stays =
        place === 0 || layout.constants.every((at) => Object.is(person.cells[at], settled[at][row]));
      settled.forEach((values, at) => (person.cells[at] = values[row]));
      const isAllowed = (at: number): boolean =>
        (at !== time && Number.isNaN(shown[at]?.[row])) ||
        this.constraints.allows(person, at, person.cells[at]);
      return (
        stays &&
        !failed.has(row) &&
        learnt.gaps.stillFits(rows, gaps, row) &&
        drawer.variables.every(isAllowed)
      );
    };
    const isWanted = (row: number): boolean => place > 0 || (brief.isWanted?.(unhidden, row) ?? true);
    const sound = countFrom(0, rows.rows).filter((row) => isSound(people[row], row) && isWanted(row));
    const distinct = place === 0 ? keys.first.admit(rows, sound, sound.length) : sound;
    const admitted = keys.all.admit(rows, distinct, distinct.length);
    const chosen = mustPass ? countFrom(0, rows.rows) : admitted;

    if (place === 0)
      await drawers.traits?.(
        Array.from(chosen, (row) => people[row]),
        task,
      );
    const ticks = people.map(({ cells }) => clock?.tickOf(cells[time]) ?? 0);
    for (const row of chosen) {
      if (place === 0) this.noteFirstRow(walkers[row], batch, row, task.random);
      // Time goes on even where its cell is a gap.
      people[row].advance(
        people[row].cells.map((cell, at) => (at === time ? cell : (shown[at]?.[row] ?? cell))),
      );
    }
    const frame = { rows: rows.rows, variables: rows.variables.slice(0, learnt.frame.variables.length) };
    return { frame, gaps, marks: [], chosen, ticks };
  }

  /** The drawn rows in the table's terms, with their gaps, and obeying the rules if they can. */
  private async settle(walkers: readonly Walker[], place: number, known: Frame, task: Task): Promise<Batch> {
    const { space, layout } = this.constraints;
    const cells = space.owners.map((_, at) => Float64Array.from(walkers, ({ person }) => person.cells[at]));
    const rows = space.decode(cells, known, task.random);
    const unhidden = copyFrame(rows);
    for (const at of place > 0 ? layout.constants : []) known.variables[at]?.values.fill(NaN);
    for (const at of [...this.dates, ...(place > 0 ? this.fixed : [])])
      known.variables[at].values.set(rows.variables[at].values);
    const gaps = this.fitted.learnt.gaps.masks(rows, this.fitted.encoded.columns, task.random);
    const steady = layout.steadyGaps.flatMap((column) => gaps.get(column) ?? []);
    walkers.forEach(({ first }, row) => first?.gaps.forEach((gap, at) => (steady[at][row] = gap)));
    this.keeper.hide(rows, gaps, this.counted);
    const failed = await this.keeper.settle(rows, known, gaps, task);
    rows.variables.forEach(({ values }, at) =>
      values.forEach((value, row) => Number.isNaN(value) || (unhidden.variables[at].values[row] = value)),
    );
    this.keeper.hide(rows, gaps);
    return { rows, unhidden, gaps, steady, failed };
  }

  private noteFirstRow(walker: Walker, { unhidden, steady }: Batch, row: number, random: Random): void {
    const { person } = walker;
    walker.first = {
      cells: Float64Array.from(unhidden.variables, ({ values }) => values[row]),
      gaps: steady.map((mask) => mask[row]),
    };
    walker.origins = this.model.layout.inStep.map(({ variable, clock, rate, isExact }) => {
      // An age in whole years hides how far into its year it is.
      const hidden = isExact ? 0 : (random.uniform() - 0.5) * this.fitted.encoded.grids[variable].step;
      return person.cells[variable] + hidden - rate * this.readClock(person, clock);
    });
  }
}

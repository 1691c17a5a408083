// Rules that share columns must be met together. A cluster holds such rules, and mends one row at a time:
// it fixes the free cells one by one, each as near its proposed value as the rules still allow.
import type { Frame } from '../core/frame';
import { clamp } from '../core/statistics';
import type { Grid } from '../preprocess/encode';
import { Box, narrow, type Directory } from './box';
import { isLifted } from './censoring';
import { obeys } from './check';
import { endIn, fittingDate, unitsBetween } from './elapsed';
import { agrees, evaluate, isLoose, isRatio, solveFor, type Row } from './formula';
import { reconcile, separate, setOneFlag, type Manner } from './nudges';
import { project, spreadsOf } from './projection';
import { isFormula, isTotal, resultOf, variablesOf, type Formula, type Rule } from './rule';
import { fitRuleStatistics, type RuleStatistics } from './statistics';
import type { ValuePool } from './value-pool';

export interface Setup {
  /** The real rows, which tell what each lookup says and how close two ordered columns come. */
  frame: Frame;
  /** If these tell that instead, only each variable's own values are read from `frame`. */
  ruleStatistics?: ReadonlyMap<Rule, RuleStatistics>;
  /** The precision to which a formula must hold. */
  precision: readonly Grid[];
  /** The values that mended cells may take. */
  grids: readonly Grid[];
  /** The range of each variable, kept unless the rules demand more. */
  ranges: readonly (readonly [number, number])[];
}

interface Worker {
  rule: Rule;
  variables: number[];
  directory?: Directory;
  /** For an order: the smallest real distances between its columns, ascending. */
  margins?: Float64Array;
}

/** How far the first free cell is moved, in steps, when a product only comes out for some of its values. */
const SEARCH_STEPS = 24;
/** Correcting one formula upsets those that share a column with it, but less each time round. */
const SWEEPS = 6;
/** How far rules are followed from one to the next, since those that a user gives may run in a circle. */
const LONGEST_CHAIN = 6;
/** Rounds a tie away from zero, as accounts do, though floating point may put it just short. */
const HALF_UP = 1 + 1e-14;

const multiplies = (rule: Rule): boolean =>
  rule.kind === 'product' ||
  rule.kind === 'power' ||
  isRatio(rule) ||
  (rule.kind === 'sum' && rule.terms.length > 1 && rule.terms.some(({ factor }) => Math.abs(factor) !== 1));

function directoryOf({ sources: from, targets }: NonNullable<RuleStatistics['lookup']>): Directory {
  const entries = new Map(Array.from(from, (source, at) => [source, { target: targets[at], rows: 1 }]));
  const sources = new Map<number, number>();
  for (const [source, { target }] of entries) sources.set(target, sources.has(target) ? NaN : source);
  return { entries, soleSources: new Map([...sources].filter(([, source]) => !Number.isNaN(source))) };
}

export class Cluster {
  /** In the order in which they are fixed: inputs before results, and coarse before fine. */
  readonly variables: number[];
  private readonly members: Worker[];
  private readonly membersOf = new Map<number, Worker[]>();
  /**
   * Empty unless they must be solved together: one is loose, or is a ratio, through which bounds close in too slowly.
   * Each comes after those that its terms are worked out by.
   */
  private readonly formulas: Formula[];
  private readonly spreadOf: (variable: number, value: number) => number;
  private readonly box: Box;

  constructor(
    rules: readonly Rule[],
    private readonly setup: Setup,
    private readonly pool: ValuePool,
  ) {
    this.box = new Box(setup.grids, setup.precision);
    const formulas = rules.filter(isFormula);
    const needsProjection = rules.some(isLoose) || (formulas.length > 1 && rules.some(isRatio));
    this.formulas = needsProjection ? formulas : [];
    this.spreadOf = spreadsOf(this.formulas, setup.frame);
    this.members = rules.map((rule) => {
      const { lookup, margins } = setup.ruleStatistics?.get(rule) ?? fitRuleStatistics(rule, setup.frame);
      return { rule, variables: variablesOf(rule), directory: lookup && directoryOf(lookup), margins };
    });
    for (const member of this.members) {
      for (const variable of member.variables) this.membersOf.set(variable, [...this.at(variable), member]);
    }

    const depth = new Float64Array(setup.grids.length);
    for (let pass = 0; pass < Math.min(rules.length, LONGEST_CHAIN); pass++) {
      for (const { rule, variables } of this.members) {
        const result = resultOf(rule);
        // An age keeps its tie to the other columns, and a date is moved to fit it.
        if (result === undefined || rule.kind === 'elapsed') continue;
        for (const input of variables)
          if (input !== result) depth[result] = Math.max(depth[result], depth[input] + 1);
      }
    }
    const points = (at: number): number =>
      (setup.ranges[at][1] - setup.ranges[at][0]) / setup.precision[at].step;
    this.variables = [...this.membersOf.keys()].sort((a, b) => depth[a] - depth[b] || points(a) - points(b));
    this.formulas.sort((a, b) => depth[a.result] - depth[b.result]);
  }

  /** Fills the gaps of the row that the rules leave only one value for, or one but for rounding. */
  deduce(row: Row): void {
    const { box } = this;
    for (const variable of this.variables) {
      if (Number.isNaN(row[variable])) box.set(variable, -Infinity, Infinity);
      else box.set(variable, row[variable]);
    }
    this.propagate(this.members);
    for (let isDone = false; !isDone;) {
      for (const variable of this.variables) if (box.isFixed(variable)) row[variable] = box.low[variable];
      isDone = !this.variables.some((variable) => this.fixIfImplied(variable, row));
    }
  }

  /** Changes free cells until the row obeys. False if the other cells do not allow that. */
  settle(row: Row, isFree: (variable: number) => boolean, manner: Manner): boolean {
    this.workOutBounds(row, isFree);
    for (const member of this.members) {
      if (this.isSettled(member, row, isFree)) continue;
      const open = this.members.filter(({ variables }) => variables.some(isFree));
      if (!open.every((own) => this.isSettled(own, row, isFree))) this.mend(row, open, isFree, manner);
      if (!this.allHold(this.members, row)) return false;
      break;
    }
    // A source that no real row has a target for keeps the first that it is given.
    for (const { rule, directory } of this.members) {
      if (rule.kind !== 'lookup' || Number.isNaN(row[rule.from] + row[rule.to])) continue;
      if (!directory?.entries.has(row[rule.from]))
        directory?.entries.set(row[rule.from], { target: row[rule.to], rows: 1 });
    }
    return true;
  }

  /** A new `90+` stays only if the dates do make it 90 or more, which its grid then rounds to the stand-in. */
  private workOutBounds(row: Row, isFree: (variable: number) => boolean): void {
    for (const { rule } of this.members) {
      if (!isLifted(rule, row) || !('result' in rule) || !isFree(rule.result)) continue;
      if (rule.censored?.some(({ variable, value }) => variable !== rule.result && row[variable] === value))
        continue;
      const exact =
        rule.kind === 'elapsed' ? unitsBetween(row[rule.from], endIn(rule, row), rule) : evaluate(rule, row);
      if (Number.isFinite(exact)) row[rule.result] = this.setup.precision[rule.result].round(exact);
    }
  }

  private mend(row: Row, open: Worker[], isFree: (variable: number) => boolean, manner: Manner): void {
    for (let sweep = 0; sweep < ('random' in manner ? 1 : SWEEPS); sweep++) {
      for (const member of open) {
        const { rule, margins } = member;
        if (this.holds(member, row)) continue;
        if (rule.kind === 'order') separate(rule, margins, row, isFree, manner);
        else if (rule.kind === 'one of')
          setOneFlag(rule, row, isFree, manner, ({ variable, set }) => this.pool.rowsWith(variable, set));
        else if (
          (rule.kind === 'sum' || rule.kind === 'product') &&
          'uncertainty' in manner &&
          this.formulas.length === 0
        )
          reconcile(rule, row, isFree, manner);
      }
    }
    const free = this.variables.filter((variable) => isFree(variable) && !Number.isNaN(row[variable]));
    this.moveOntoFormulas(row, free, manner);
    const proposal = free.map((variable) => row[variable]);
    const attempt = (inRange: boolean, steps: number): boolean => {
      free.forEach((variable, index) => (row[variable] = proposal[index]));
      row[free[0]] += steps * this.setup.grids[free[0]].step;
      this.fixInTurn(row, free, inRange, manner);
      return this.allHold(open, row);
    };
    if (attempt(true, 0)) return;
    if (free.length > 1 && open.some(({ rule }) => multiplies(rule))) {
      for (let steps = 1; steps <= SEARCH_STEPS; steps++)
        if (attempt(true, steps) || attempt(true, -steps)) return;
    }
    // The rules count for more than the range, but if leaving it does not help, the row stays inside.
    if (!attempt(false, 0)) attempt(true, 0);
  }

  /**
   * A draw's result is simply worked out if that leaves it about where it was, so that its terms stay as they were
   * drawn. Otherwise, and in shares and best guesses, all free cells give way together.
   */
  private moveOntoFormulas(row: Row, free: number[], manner: Manner): void {
    const formulas = this.formulas.filter((rule) => !isLifted(rule, row));
    const spreadOf = (variable: number): number => this.spreadOf(variable, row[variable]);
    if (formulas.length === 0) return;
    const worked = row.slice();
    const isFarOff = (rule: Formula): boolean => {
      const exact = (worked[rule.result] = evaluate(rule, worked));
      const [low, high] = this.setup.ranges[rule.result];
      const isFar = Math.abs(exact - row[rule.result]) > spreadOf(rule.result) || exact < low || exact > high;
      return isFar || isTotal(rule) || !free.includes(rule.result);
    };
    if ('random' in manner && !formulas.some(isFarOff)) return;
    const moving = free.filter((variable) => this.at(variable).some(({ rule }) => isFormula(rule)));
    project(formulas, row, moving, 'random' in manner ? spreadOf : manner.uncertainty);
  }

  /** What a loose formula or a ratio makes of a cell once all its others are fixed. `row` has their values. */
  private impliedValue(variable: number, row: Row): number | undefined {
    for (const { rule, variables } of this.at(variable)) {
      if (!isFormula(rule) || isLifted(rule, row) || !this.areOthersFixed(variables, variable)) continue;
      if (rule.kind === 'product' || !(isRatio(rule) || isLoose(rule))) continue;
      const isRoot =
        rule.kind === 'power' &&
        rule.terms.some((term) => term.variable === variable && Math.abs(term.exponent) !== 1);
      const value = isRoot && this.setup.ranges[variable][0] < 0 ? NaN : solveFor(rule, variable, row);
      if (Number.isFinite(value)) return isRatio(rule) ? value * HALF_UP : value;
    }
    return undefined;
  }

  private fixIfImplied(variable: number, row: Row): boolean {
    const { box, setup } = this;
    const implied = box.isFixed(variable) ? undefined : this.impliedValue(variable, row);
    if (implied === undefined) return false;
    // The other shares may sum to 100.1, and the last is still not negative.
    const [low, high] = setup.ranges[variable];
    const inRange = clamp(implied, low, high);
    const isBounded = Number.isFinite(box.high[variable] - box.low[variable]);
    const value = setup.grids[variable].round(isBounded && box.has(variable, inRange) ? inRange : implied);
    box.set(variable, clamp(value, box.low[variable], box.high[variable]));
    this.propagate(this.at(variable));
    return true;
  }

  /** Where a cell should be, before the bounds of the box are applied. */
  private wantedValue(variable: number, row: Row, manner: Manner): number {
    for (const { rule, variables } of this.at(variable)) {
      if (
        rule.kind === 'elapsed' &&
        variable !== rule.result &&
        !isLifted(rule, row) &&
        this.areOthersFixed(variables, variable)
      )
        return fittingDate(rule, variable, row, 'random' in manner);
    }
    return this.impliedValue(variable, row) ?? row[variable];
  }

  private areOthersFixed(variables: readonly number[], own: number): boolean {
    return variables.every((variable) => variable === own || this.box.isFixed(variable));
  }

  private fixInTurn(row: Row, free: number[], inRange: boolean, manner: Manner): void {
    const { box, setup } = this;
    for (const variable of this.variables) box.set(variable, row[variable]);
    for (const variable of free) {
      if (inRange) box.set(variable, ...setup.ranges[variable]);
      else box.set(variable, -Infinity, Infinity);
    }
    this.propagate(this.members);
    for (const variable of free) {
      for (const other of free) if (box.isFixed(other)) row[other] = box.low[other];
      const nearest = clamp(
        setup.grids[variable].round(this.wantedValue(variable, row, manner)),
        box.low[variable],
        box.high[variable],
      );
      row[variable] = this.leadsWell(variable, nearest)
        ? nearest
        : this.pool.choose(variable, nearest, manner, (value) => this.leadsWell(variable, value));
      box.set(variable, row[variable]);
      this.propagate(this.at(variable));
    }
  }

  private propagate(members: readonly Worker[]): void {
    const { box } = this;
    for (const { rule, directory } of members) narrow(rule, box, directory);
    // Rules that contradict each other would go on narrowing, a step at a time.
    for (let next = 0; next < box.changed.length && next < 8 * this.variables.length; next++) {
      for (const { rule, directory } of this.at(box.changed[next])) narrow(rule, box, directory);
    }
    box.changed.length = 0;
  }

  /** Whether the value, and all that lookups and pairings make of it, is still allowed. */
  private leadsWell(variable: number, value: number, depth: number = 0): boolean {
    const { box } = this;
    if (!box.has(variable, value)) return false;
    return this.at(variable).every(({ rule, directory }) => {
      if (rule.kind === 'pairing') {
        const [own, other] = rule.sides[0].variable === variable ? rule.sides : rule.sides.toReversed();
        return value === own.level
          ? box.has(other.variable, other.level)
          : !box.isOnly(other.variable, other.level);
      }
      if (rule.kind !== 'lookup' || rule.from !== variable || depth > LONGEST_CHAIN) return true;
      const entry = directory?.entries.get(value);
      return !entry || this.leadsWell(rule.to, entry.target, depth + 1);
    });
  }

  /** The slack of a formula is for the rounding of known cells. New ones should not use it up. */
  private isSettled(member: Worker, row: Row, isFree: (variable: number) => boolean): boolean {
    const { rule, variables } = member;
    const exact = isLoose(rule) && variables.some(isFree) && !isLifted(rule, row) ? evaluate(rule, row) : NaN;
    if (!isLoose(rule) || !Number.isFinite(exact + row[rule.result])) return this.holds(member, row);
    return agrees(row[rule.result], exact, this.setup.precision[rule.result].step);
  }

  private holds({ rule, variables, directory }: Worker, row: Row): boolean {
    return (
      obeys(rule, row, this.setup.precision, directory?.entries) ||
      variables.some((at) => Number.isNaN(row[at]))
    );
  }

  private allHold(members: readonly Worker[], row: Row): boolean {
    return members.every((member) => this.holds(member, row));
  }

  private at(variable: number): readonly Worker[] {
    return this.membersOf.get(variable) ?? [];
  }
}

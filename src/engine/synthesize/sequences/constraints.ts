// What a cell may be, given the person's earlier rows and the cells of this one that are drawn already.
import { clamp } from '../../core/statistics';
import { leastHigh, mostLow } from '../../rules/elapsed';
import type { Order, Rule } from '../../rules/rule';
import { clockOf, type Clock } from './clock';
import type { Layout } from './layout';
import { Person, type Roles } from './person';
import type { Space } from './space';

/** A value must pass a strict bound by this share of a step. Months differ in length. */
const CLEARANCE = 0.75;

export class Constraints {
  readonly clock?: Clock;
  private readonly roles: Roles;
  private readonly orders: Order[][];
  private readonly signs: (number | undefined)[];
  private readonly barred: Layout['barred'][];
  private readonly finals: number[][];

  /** The next row's time goes on from `spellEnd`, which must therefore leave room for it. */
  constructor(
    readonly layout: Layout,
    readonly space: Space,
    rules: readonly Rule[],
    private readonly spellEnd?: number,
  ) {
    const all = [...space.variables.keys()];
    const isOwn = (at: number) => (some: { variable: number }) => some.variable === at;
    const orders = rules
      .filter((rule) => rule.kind === 'order')
      .filter(({ low, high }) => space.perturbationOf(low) && space.perturbationOf(high));
    this.clock = layout.time && clockOf(layout.time, space);
    // The time is drawn first, and so only what is known before the row can bound it.
    const known = [...layout.constants, ...(layout.context ?? [])];
    this.orders = all.map((at) =>
      orders
        .filter(({ low, high }) => low === at || high === at)
        .filter(
          ({ low, high }) => at !== layout.time?.variable || known.includes(low) || known.includes(high),
        ),
    );
    this.signs = all.map((at) => layout.monotone.find(isOwn(at))?.sign);
    this.barred = all.map((at) => layout.barred.filter(isOwn(at)));
    this.finals = all.map((at) => layout.finals.filter(isOwn(at)).map(({ value }) => value));
    this.roles = {
      layout,
      stays: all.map((at) => at === space.count || layout.constants.includes(at)),
      isBySeries: all.map((at) => layout.series?.variables.includes(at) ?? false),
      isCategory: space.variables.map(({ kind }) => kind === 'category'),
    };
  }

  newPerson(): Person {
    return new Person(this.roles);
  }

  /** The latest tick that the person may reach. */
  horizon(person: Person): number {
    const { clock, layout } = this;
    if (!clock || !layout.time) return NaN;
    const [, high] = this.ruledBounds(person, layout.time.variable);
    const tick = high < Infinity ? Math.min(clock.last, clock.tickOf(high)) : clock.last;
    return clock.isRanked ? Math.floor(tick) : tick;
  }

  allows(person: Person, variable: number, value: number): boolean {
    const { layout, clock } = this;
    const [low, high] = this.bounds(person, variable);
    const measured = clock && variable === layout.time?.variable ? clock.tickOf(value) : value;
    if (!(measured >= low && measured <= high)) return false;
    if (person.remaining > 0 && this.finals[variable].includes(value)) return false;
    if (
      this.barred[variable].some(({ from, to }) => to === value && from === person.recall(variable, 'last'))
    )
      return false;
    return layout.uniqueKeys.every((key, at) => {
      const cells =
        key.includes(variable) && key.map((own) => (own === variable ? value : person.cells[own]));
      return !cells || cells.includes(NaN) || !person.hasHad(at, cells);
    });
  }

  /** The nearest number within the bounds. A time that is too late leaves the later rows their share of what is left. */
  confine(person: Person, variable: number, value: number): number {
    const { clock, layout, space } = this;
    const [low, high] = this.bounds(person, variable);
    if (clock && variable === layout.time?.variable) {
      const [tick, last] = [clock.tickOf(value), clock.tickOf(person.recall(variable, 'last'))];
      const even = last + (this.horizon(person) - last) / (person.remaining + 1);
      const wanted = Math.max(low, Math.min(tick > high && !Number.isNaN(even) ? even : tick, high));
      const near = clock.valueAt(wanted);
      return clock.tickOf(near) < low ? clock.valueAt(wanted + clock.step) : near;
    }
    if (space.variables[variable].kind === 'category') return value;
    const { step, round } = space.gridOf(variable);
    const near = round(clamp(value, low, Math.max(low, high)));
    return near < low ? round(near + step) : near > high && near - step >= low ? round(near - step) : near;
  }

  /** In ticks for the time, and else in the variable's own units. */
  private bounds(person: Person, variable: number): [low: number, high: number] {
    const { layout, clock, space } = this;
    const { time } = layout;
    const least = clock && time?.isStrict ? clock.step || Number.MIN_VALUE : 0;
    if (variable === space.count) {
      const room = time && clock ? this.horizon(person) - clock.tickOf(person.cells[time.variable]) : NaN;
      return [1, Math.min(layout.longest, least && room >= 0 ? 1 + Math.round(room / least) : Infinity)];
    }
    const [low, high] = this.ruledBounds(person, variable);
    const last = person.recall(variable, 'last');
    if (clock && variable === time?.variable) {
      const [lastTick, horizon] = [clock.tickOf(last), this.horizon(person)];
      // Rows at one time make more of them likely, which would otherwise feed on itself.
      const isFull = person.ties >= (time.mostTies ?? Infinity) && lastTick + clock.step <= horizon;
      const after = Number.isNaN(last) ? -Infinity : lastTick + CLEARANCE * (isFull ? clock.step : least);
      const reserve = Math.max(
        person.remaining && (person.remaining - 1 + CLEARANCE) * least,
        Math.floor(person.remaining / (time.mostTies ?? Infinity)) * clock.step,
      );
      return [Math.max(after, low > -Infinity ? clock.tickOf(low) : low), horizon - reserve];
    }
    const latest =
      clock && variable === this.spellEnd && person.remaining > 0
        ? Math.min(high, clock.valueAt(this.horizon(person) - person.remaining * clock.step))
        : high;
    const sign = Number.isNaN(last) ? undefined : this.signs[variable];
    return [sign === 1 ? Math.max(low, last) : low, sign === -1 ? Math.min(latest, last) : latest];
  }

  /** Those that the rules of order set. A cell that is to be a gap sets none. */
  private ruledBounds({ cells }: Person, variable: number): [low: number, high: number] {
    let [least, most] = [-Infinity, Infinity];
    for (const rule of this.orders[variable]) {
      const { low, high, strict } = rule;
      const other = low === variable ? high : low;
      if (Number.isNaN(cells[other]) || cells[this.layout.flags[other]] === 1) continue;
      const margin = strict ? CLEARANCE * this.space.gridOf(variable).step : 0;
      if (other === low) least = Math.max(least, leastHigh(rule, cells[other]) + margin);
      else most = Math.min(most, mostLow(rule, cells[other]) - margin);
    }
    return [least, most];
  }
}

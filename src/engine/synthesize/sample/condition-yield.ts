// How often a model's rows meet the conditions: whether waiting for enough of them is affordable, and whether
// the model finds the combination possible at all.
import type { Frame } from '../../core/frame';
import { clamp } from '../../core/statistics';
import { count, named } from '../../core/words';
import { rowsMeeting, type Condition } from '../../rules/condition';
import type { Fitted } from '../fit/fit';
import { countNearRows } from './closest-rows';
import { byVariable, MOST_DRAWS_A_ROW } from './conditions';

/** However few rows are wanted, this much may be drawn. The seconds are the method's estimate, never a clock's. */
const ALLOWANCE = { seconds: 60, cells: 1e7 };
/** A method may balance the rows of one call, which a small call would distort. */
const LEAST_BATCH = 256;
/** Where values are written into the closest of the rows drawn, so many are drawn for each, as the allowance permits. */
const CANDIDATES = { least: 50, most: 200 };
/** A smooth model gives some rows even to a combination that its table lacks, so "never" is a share of chance. */
const IMPOSSIBLE_BELOW = 0.15;

/** About the greatest mean that a Poisson count leaves likely. */
const upperBound = (hits: number): number => hits + 2 * Math.sqrt(hits) + 3;

function affordableRows({ learnt: { method, preprocessor }, effort }: Fitted): number {
  const { rows } = preprocessor.frame;
  const variables = preprocessor.whole.variables.length + 1;
  const cost = (cellsToMake: number): number => method.cost({ rows, variables, cellsToMake }, effort);
  const seconds = cost(ALLOWANCE.cells) - cost(0);
  return (ALLOWANCE.cells * Math.min(1, ALLOWANCE.seconds / seconds)) / variables;
}

export class ConditionYield {
  private drawn = 0;
  private met = 0;
  private near = 0;
  private kept = 0;
  /** The conditions on each variable, and how many rows met those alone. */
  private readonly margins: { own: Condition[]; met: number }[];
  private readonly affordable: number;

  constructor(
    fitted: Fitted,
    private readonly conditions: readonly Condition[],
  ) {
    this.margins = [...byVariable(conditions).values()].map((own) => ({ own, met: 0 }));
    this.affordable = affordableRows(fitted);
  }

  /** `kept` of the frame's rows met the conditions and obeyed the rules too. */
  record(frame: Frame, kept: number): void {
    this.drawn += frame.rows;
    this.met += rowsMeeting(frame, this.conditions).length;
    this.near += countNearRows(frame, this.conditions);
    this.kept += kept;
    for (const margin of this.margins) margin.met += rowsMeeting(frame, margin.own).length;
  }

  get rate(): number {
    return (this.kept + 1) / (this.drawn + 1);
  }

  /** How many rows to draw next, for so many more. An early rate is rough, so batches grow by steps. */
  batchFor(missing: number): number {
    const needed = Math.ceil((1.1 * missing) / this.rate);
    return Math.max(LEAST_BATCH, Math.min(needed, 4 * Math.max(this.drawn, LEAST_BATCH)));
  }

  /** False once even a hopeful rate would take too many draws for so many rows. */
  canReach(wanted: number): boolean {
    const needed = (wanted * this.drawn) / upperBound(this.kept);
    return needed <= MOST_DRAWS_A_ROW * wanted || (needed <= this.affordable && !this.areExclusive);
  }

  /** How many rows to choose the closest from, for each of so many. */
  candidatesFor(wanted: number): number {
    return Math.floor(clamp(this.affordable / wanted, CANDIDATES.least, CANDIDATES.most));
  }

  /** Whether the closest of so many rows is likely to miss the conditions only narrowly. */
  comesNear(candidates: number): boolean {
    return this.near * candidates >= this.drawn && !this.areExclusive;
  }

  describeShortfall(): string {
    return `${this.kept ? `Only ${count(this.kept)}` : 'None'} of ${count(this.drawn, 'row')} drawn met ${this.texts}, so the values were written into further rows. How their other columns go with those values is only approximate.`;
  }

  /** Undefined unless the conditions are met far more rarely together than chance would have it. */
  describeExclusion(): string | undefined {
    if (!this.areExclusive) return undefined;
    return `The generator finds ${this.texts} all but impossible together: ${count(this.met)} of ${count(this.drawn, 'row')} drawn met them, where about ${count(this.expected)} would if they were unrelated. The table may have no such row, so check that the combination makes sense.`;
  }

  private get expected(): number {
    return this.margins.reduce((rows, { met }) => (rows * met) / this.drawn, this.drawn);
  }

  private get areExclusive(): boolean {
    return upperBound(this.met) < IMPOSSIBLE_BELOW * this.expected;
  }

  private get texts(): string {
    return named(this.conditions.map(({ text }) => text));
  }
}

// Chooses known cells to hide, so that filling them is as hard as filling the real gaps and no harder.
// Laying whole gap patterns over rows would not do: with 30% missing, those rows would lack 51%.
import { copyFrame, knownRows, type Frame } from '../../core/frame';
import { MissingPatterns, type MissingLink } from '../../core/missing-patterns';
import type { Progress } from '../../core/progress';
import type { Random } from '../../core/random';
import { sum } from '../../core/statistics';
import type { Sequences } from '../../preprocess/panel';
import { applicableGaps } from '../../rules/not-applicable';
import type { Rule } from '../../rules/rule';
import { findDrivers, missingFlags, groupValues, weighLikeMissing } from './drivers';
import { type ImitateRun, runsLike } from './people/runs';

/** A column with fewer known cells has none to spare. */
export const LEAST_KNOWN = 12;
/** One run hides at most this share of a column's known cells, so the method has nearly as much to learn from. */
export const HIDDEN_SHARE = 0.08;
const MOST_PROBES = 2000;
/** A column is nearly complete if it lacks less than this share, and the gappiest lacks so many times as much. */
const NEARLY_COMPLETE = { share: 0.02, times: 5 };
/** Such a column loses only this share in a run, unless all runs would then give too few probes for a grade. */
const SPARED = { share: 0.01, probes: 30 };
/** Besides its probe, a row may lose this share of what rows with gaps lack anyway, or of a wide table's columns. */
const EXTRA_OF_GAPS = 0.12;
const EXTRA_OF_COLUMNS = 0.02;
/** A cell hidden along with a probe counts as one if this share of its column's real gaps come that way. */
const TYPICAL_SHARE = 0.8;

interface Target {
  variable: number;
  gaps: Int32Array;
  known: Int32Array;
  weights: Float64Array;
  /** A known row is next due at `turns / weight`. Turns start at random below 1, and count its probes. */
  turns: Float64Array;
  links: MissingLink[];
  /** The variables whose cells count as probes when they are hidden for this one. */
  scored: Set<number>;
  /** Set where its gaps come in runs along a person's rows. */
  imitateRun?: ImitateRun;
}

export interface Probing {
  /** With the probes hidden. */
  frame: Frame;
  /** For each variable, the rows to score. */
  rows: number[][];
}

export class ProbePlan {
  /** How many cells one row may lose. */
  private readonly capacity: number;
  private readonly quotas: number[];
  /** Of the targets, those that other columns are learnt from without gaps. Hiding much of them would blur that. */
  readonly nearlyComplete: ReadonlySet<number>;

  private constructor(
    private readonly frame: Frame,
    private readonly patterns: MissingPatterns,
    private readonly targets: Target[],
    private readonly random: Random,
  ) {
    const { counts } = patterns;
    const extra = Math.max((EXTRA_OF_GAPS * sum(counts)) / frame.rows, EXTRA_OF_COLUMNS * counts.length);
    this.capacity = 1 + Math.floor(extra);
    this.quotas = counts.map((gaps) => Math.ceil(HIDDEN_SHARE * (frame.rows - gaps)));
    const variables = targets.map(({ variable }) => variable);
    const most = Math.max(...variables.map((variable) => counts[variable]));
    const bound = Math.min(NEARLY_COMPLETE.share * frame.rows, most / NEARLY_COMPLETE.times);
    this.nearlyComplete = new Set(variables.filter((variable) => counts[variable] < bound));
  }

  static async create(
    frame: Frame,
    variables: number[],
    random: Random,
    progress: Progress,
    rules: readonly Rule[] = [],
    people?: Sequences,
  ): Promise<ProbePlan> {
    const patterns = new MissingPatterns(frame);
    const grouped = groupValues(frame);
    const flags = frame.variables.map(missingFlags);
    const targets: Target[] = [];
    for (const variable of variables) {
      await progress.reach(targets.length / variables.length);
      const [known, gaps] = [knownRows(frame.variables[variable]), applicableGaps(frame, variable, rules)];
      // Cells can be hidden but not revealed, so columns that gap rows tend to have are matched by weight.
      const weights = weighLikeMissing(known, gaps, [
        ...findDrivers(flags[variable], grouped).map((driver) => grouped[driver]),
        ...flags.filter((_, other) => patterns.correlation(variable, other) < 0),
      ]);
      const turns = weights.map(() => random.uniform());
      const links = patterns
        .links(variable, known, weights)
        .filter((link) => frame.rows - patterns.counts[link.variable] >= LEAST_KNOWN);
      const alike = links
        .map((link) => link.variable)
        .filter((other) => patterns.shared(other, variable) >= TYPICAL_SHARE * patterns.counts[other]);
      const imitateRun = people && runsLike(frame.variables[variable].values, gaps, people, random);
      const scored = new Set([variable, ...alike]);
      targets.push({ variable, gaps, known, weights, turns, links, scored, imitateRun });
    }
    return new ProbePlan(frame, patterns, targets, random);
  }

  private quotaOf({ variable, known }: Target, runs: number): number {
    const spared = Math.ceil(Math.max(SPARED.share * known.length, SPARED.probes / runs));
    return Math.min(this.quotas[variable], this.nearlyComplete.has(variable) ? spared : Infinity);
  }

  /** The cells for one more of about so many runs. Over them, each row takes turns in proportion to its weight. */
  next(runs: number = 1): Probing {
    const frame = copyFrame(this.frame);
    const rows = frame.variables.map((): number[] => []);
    const lostInRow = new Int32Array(frame.rows);
    const lostInColumn = new Int32Array(frame.variables.length);
    const isKnown = (variable: number, row: number): boolean =>
      !Number.isNaN(frame.variables[variable].values[row]);

    const probeOnce = (target: Target, queue: number[]): boolean => {
      const { variable, known, turns } = target;
      if (lostInColumn[variable] >= this.quotaOf(target, runs) || rows[variable].length >= MOST_PROBES)
        return false;
      for (let place = queue.pop(); place !== undefined; place = queue.pop()) {
        const row = known[place];
        if (lostInRow[row] >= this.capacity || !isKnown(variable, row)) continue;
        const run = target.imitateRun?.(row) ?? [row];
        // Runs that met would be longer than the real ones, and a long one must leave cells to learn from.
        const isTooLong = run.length > 1 && 2 * (lostInColumn[variable] + run.length) > known.length;
        if (isTooLong || run.some((own) => !isKnown(variable, own))) continue;
        const linked = this.patterns
          .imitate(target.links, target.gaps, this.random)
          .filter((other) => run.some((own) => isKnown(other, own)));
        if (linked.some((other) => lostInColumn[other] >= 2 * this.quotas[other])) return false;
        for (const hidden of [variable, ...linked]) {
          for (const own of run.filter((other) => isKnown(hidden, other))) {
            frame.variables[hidden].values[own] = NaN;
            lostInColumn[hidden]++;
            lostInRow[own]++;
            if (target.scored.has(hidden)) rows[hidden].push(own);
          }
        }
        turns[place]++;
        return true;
      }
      return false;
    };

    // Columns take rows in turn, so that none is left with the rows that the others did not want.
    let open = this.random.shuffle(this.targets.map((target) => ({ target, queue: soonestLast(target) })));
    while (open.length > 0) open = open.filter(({ target, queue }) => probeOnce(target, queue));
    return { frame, rows };
  }
}

function soonestLast({ weights, turns }: Target): number[] {
  const due = turns.map((turn, place) => turn / weights[place]);
  return [...due.keys()].sort((a, b) => due[b] - due[a]);
}

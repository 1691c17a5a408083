// A column's quantile function, smoothed by microaggregation wherever few people hold its values: straight lines
// through the means of groups of neighbours.
import type { Random } from '../../core/random';
import { clamp, countAtMost, mean } from '../../core/statistics';
import { CROWD } from '../../preprocess/entities/holders';
import { favouredSteps, liesOn } from '../../preprocess/grids';
import type { Profile } from '../../preprocess/profile';
import type { Encoding } from '../../table/kinds/encoding';

/** People in each group, from either end inward. Small groups at the ends keep the shape of a tail. */
const GROUPS = [3, 5, 10];
/**
 * A gap parts two clusters, and stays empty, if it is so many times wider than the crowds on both sides. Beside a
 * thin cluster, as of a few horses among dogs, it need only be wider than that one, and far wider than the other.
 */
const CHASM = { both: 5, denser: 15 };
/** Rare values are smoothed together across common ones, such as round wages, that part them by no more than this. */
const BRIDGE = { steps: 25, share: 0.02 };
/** Where nearly every place of a fine grid is taken, its own rank would give a row its own value. It moves among so many. */
const BLUR = { steps: 6, range: 300 };
/** A scale of no more steps than this, such as doses of 5, 20 and 50, gets no values in between. */
const FEW_STEPS = 20;

/** A new value for one holder. `place` is from 0 to 1 among the value's holders, and `shift` is in ranks. */
export type Redraw = (place: number, shift: number) => number;

/** The real range, drawn in where an end is rare. An outlier comes in all the way, since its size tells too. */
function drawRange(profile: Profile, least: number, random: Random): [number, number] {
  const { distinct, counts, min, max } = profile;
  const last = distinct.length - 1;
  const drawIn = (at: number, inward: 1 | -1): number => {
    if (counts[at] >= least) return distinct[at];
    const next = last > 1 ? distinct[at + inward] : (min + max) / 2;
    const crowd = Math.abs(next - distinct[clamp(at + inward * (1 + CROWD), 0, last)]);
    const reach = Math.min(Math.abs(next - distinct[at]), crowd) * (0.3 + 0.5 * random.uniform());
    const end = profile.round(next - inward * reach);
    return end === distinct[at] ? distinct[at + inward] : end;
  };
  const [low, high] = [drawIn(0, 1), drawIn(last, -1)];
  const common = counts[0] >= least ? min : counts[last] >= least ? max : undefined;
  // Two neighbours on the grid leave no room between them.
  return low <= high ? [low, high] : [common ?? min, common ?? max];
}

/** The places of the rare values in `distinct`, in runs that are smoothed apart. */
function rareRuns({ distinct, counts, grid, min, max }: Profile, least: number): number[][] {
  const runs: number[][] = [];
  const follows = (before: number, at: number): boolean => {
    const gap = distinct[at] - distinct[before];
    if (before < at - 1) return gap <= Math.min(BRIDGE.steps * grid.step, BRIDGE.share * (max - min));
    const crowds = [distinct[before] - distinct[at - CROWD], distinct[at + CROWD - 1] - distinct[at]];
    const [denser, thinner] = [Math.min(...crowds), Math.max(...crowds)];
    return !(gap > clamp(CHASM.denser * denser, thinner, CHASM.both * thinner));
  };
  counts.forEach((count, at) => {
    const run = runs.at(-1);
    if (count >= least) return;
    if (run && follows(run[run.length - 1], at)) run.push(at);
    else runs.push([at]);
  });
  return runs;
}

/**
 * A run reaches toward its neighbours by the room that each of its values has. One of too few people to be
 * averaged is spread about as far as its nearer neighbour. NaN for an end that has no neighbour.
 */
function reachOf({ distinct }: Profile, run: readonly number[], people: number, random: Random): number[] {
  const [first, last] = [run[0], run[run.length - 1]];
  const gaps = [distinct[first] - distinct[first - 1], distinct[last + 1] - distinct[last]];
  const nearest = Math.min(...gaps.filter(Number.isFinite));
  if (people < CROWD) return gaps.map((gap) => Math.min(gap, nearest * (1 + random.uniform())));
  const inward = Math.min(CROWD, run.length - 1);
  const widths = [
    distinct[run[inward]] - distinct[first],
    distinct[last] - distinct[run[run.length - 1 - inward]],
  ];
  return gaps.map((gap, side) => Math.min(gap / 2, (2 * widths[side]) / CROWD) * random.uniform());
}

function groupEdges(people: number): number[] {
  const edges = [0];
  for (;;) {
    const next = edges[edges.length - 1] + GROUPS[Math.min(edges.length, GROUPS.length) - 1];
    if (2 * next + GROUPS[0] > people) return [...edges, ...edges.map((edge) => people - edge).reverse()];
    edges.push(next);
  }
}

/** The value at each rank, from 0 to the number of holders. Too few to be averaged only get the two ends. */
function curveThrough(holders: Float64Array, [low, high]: [number, number]): (rank: number) => number {
  const edges = holders.length < CROWD ? [] : groupEdges(holders.length);
  const ranks = [0, ...edges.slice(1).map((to, at) => (edges[at] + to) / 2), holders.length];
  const values = [low, ...edges.slice(1).map((to, at) => mean(holders.subarray(edges[at], to))), high];
  return (rank) => {
    // Reflected, so that nothing piles up at the ends.
    const inside = clamp(holders.length - Math.abs(holders.length - Math.abs(rank)), 0, holders.length);
    const at = Math.min(countAtMost(ranks, inside), ranks.length - 1);
    const share = (inside - ranks[at - 1]) / (ranks[at] - ranks[at - 1]);
    return values[at - 1] + share * (values[at] - values[at - 1]);
  };
}

/** Makes a new value as round as the one that it replaces. `Profile.round` would favour the real values for that. */
function rounder(profile: Profile, random: Random): (old: number, value: number) => number {
  const { grid, distinct, counts, spikes } = profile;
  const steps = favouredSteps(grid, distinct, (at) =>
    spikes.some(({ value }) => value === distinct[at]) ? 0 : counts[at],
  );
  return (old, value) => {
    if (steps.length === 0) return profile.round(value, random);
    const step = steps.find((size) => liesOn(old, size));
    return grid.round(step ? Math.round(value / step) * step : value);
  };
}

/** For each distinct value that is rare, how to redraw it. `profile` counts people, and means are taken on its `scale`. */
export function smoothQuantiles(
  profile: Profile,
  scale: Encoding['scale'],
  random: Random,
): (Redraw | undefined)[] {
  const { distinct, counts } = profile;
  // Where nearly every value has been seen before, two holders are as good as many.
  const isScale = profile.isClosed || (distinct.length <= FEW_STEPS && !counts.includes(1));
  const least = isScale ? 2 : CROWD;
  const range = drawRange(profile, least, random);
  const { grid, min, max } = profile;
  const { forth, back } = scale ?? { forth: Number, back: Number };
  const blur = !scale && max - min >= BLUR.range * grid.step ? BLUR.steps * grid.step : 0;
  const roundLike = rounder(profile, random);
  const redraws = new Array<Redraw | undefined>(distinct.length);
  for (const run of rareRuns(profile, least)) {
    const [first, last] = [run[0], run[run.length - 1]];
    if (isScale && distinct.length <= FEW_STEPS && run.length < distinct.length) {
      const isBelow =
        last === distinct.length - 1 ||
        distinct[first] - distinct[first - 1] < distinct[last + 1] - distinct[last];
      for (const at of run) redraws[at] = () => distinct[isBelow ? first - 1 : last + 1];
      continue;
    }
    const holders = Float64Array.from(
      run.flatMap((at) => Array(counts[at]).fill(forth(clamp(distinct[at], ...range)))),
    );
    const [down, up] = reachOf(profile, run, holders.length, random);
    const curve = curveThrough(holders, [
      forth(Number.isNaN(down) ? range[0] : Math.max(distinct[first] - down, distinct[first - 1])),
      forth(Number.isNaN(up) ? range[1] : distinct[last] + up),
    ]);
    let passed = 0;
    for (const at of run) {
      const rank = (passed += counts[at]) - counts[at];
      redraws[at] = (place, shift) =>
        clamp(
          roundLike(
            distinct[at],
            back(curve(rank + place * counts[at] + shift)) + blur * (random.uniform() - 0.5),
          ),
          ...range,
        );
    }
  }
  return redraws;
}

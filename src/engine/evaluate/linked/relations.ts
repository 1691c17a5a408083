// How a table's columns go with its ancestors' and with its counts of children, and those with each other.
import type { Frame, Variable } from '../../core/frame';
import type { Progress } from '../../core/progress';
import type { Random } from '../../core/random';
import { mean } from '../../core/statistics';
import { amount, percent, quoted } from '../../core/words';
import { linksFrom, linksTo, pathsUp } from '../../linked/schema/graph';
import { allowForParents, noiseOfParents, shareBetween } from '../synthesis/few-parents';
import { widenFor } from '../synthesis/figure';
import { judge, judgeShortfall, worseOf } from '../synthesis/grading';
import { ranked } from '../synthesis/ranks';
import { associationKept, measureTrend, type Pair } from '../synthesis/trend';
import type { Measure } from '../synthesis/types';
import { fewParentsOf, onBoth, rowsByUnit, type Family, type Member, type Side } from './family';
import { childCounts } from './links';
import type { Relation, RelationsEvidence } from './types';

const MOST_UNITS = 10_000;
/** A relation counts if it is this strong, and so many standard errors from none. */
const NOTABLE = { strength: 0.15, errors: 4 };

/** The table's own columns, all that lies above each of its links, and each of its counts of children. */
function branchesOf(family: Family, member: Member, side: Side, rows: number[]): Variable[][] {
  const seenFrom = (table: string, variables: Variable[], rowOf?: Int32Array): Variable[] =>
    variables.map(({ name, values, ...variable }) => ({
      ...variable,
      name: `${table}${name}`,
      values: Float64Array.from(rows, (row) => values[rowOf ? rowOf[row] : row] ?? NaN),
    }));
  const above = linksFrom(family.links, member.name).map((link) => {
    const parent = link.parent.table;
    return [[parent, []] as const, ...pathsUp(family.links, parent)].flatMap(([name, path]) =>
      seenFrom(
        name === parent ? `${name}.` : `${parent} → ${name}.`,
        family.member(name).frames[side].variables,
        family.follow([link, ...path], side),
      ),
    );
  });
  const below = linksTo(family.links, member.name).map((link) =>
    seenFrom('', [childCounts(family, link, side)]),
  );
  return [seenFrom(`${member.name}.`, member.frames[side].variables), ...above, ...below];
}

const countPairs = ({ variables }: Frame, first: number, second: number): number =>
  variables[first].values.filter((value, row) => !Number.isNaN(value + variables[second].values[row])).length;

/** Undefined if the real tables show no relation. One row stands for each privacy unit, so that rows are independent. */
export async function compareRelations(
  family: Family,
  member: Member,
  random: Random,
  progress: Progress,
): Promise<RelationsEvidence | undefined> {
  const rows = onBoth((side) =>
    random
      .shuffle(rowsByUnit(member, side))
      .slice(0, MOST_UNITS)
      .map((own) => own[random.below(own.length)]),
  );
  const branches = onBoth((side) => branchesOf(family, member, side, rows[side]));
  const branchOf = branches.real.flatMap((variables, branch) => variables.map(() => branch));
  if (new Set(branchOf).size < 2 || Math.min(rows.real.length, rows.twin.length) < 2) return undefined;
  const { real, twin } = onBoth((side): Frame => ({
    rows: rows[side].length,
    variables: branches[side].flat().map(ranked),
  }));
  const notable = (await measureTrend(real, twin, random, progress)).pairs
    .filter(({ first, second, firm }) => branchOf[first] !== branchOf[second] && firm >= NOTABLE.strength)
    .map((pair) => {
      const [seen, made] = [real, twin].map((frame) => countPairs(frame, pair.first, pair.second) || 1);
      return { ...pair, seen, noise: Math.sqrt(1 / seen + 1 / made) };
    })
    .filter(({ real: strength, seen }) => Math.abs(strength) * Math.sqrt(seen) >= NOTABLE.errors);
  if (notable.length === 0) return undefined;

  const parents = fewParentsOf(family, member, rows.real);
  const shares = real.variables.map((variable) => (parents ? shareBetween(variable, parents) : 0));
  const shareOf = ({ first, second }: Pair): number => shares[first] * shares[second];
  const allowing = (measure: Measure, share: number, unit = 1): Measure =>
    parents ? allowForParents(measure, (2 * noiseOfParents(share, parents)) / unit, parents) : measure;
  const pairs = notable.map((pair): Relation => ({
    names: [real.variables[pair.first].name, real.variables[pair.second].name],
    real: pair.real,
    made: pair.twin,
    ...allowing(
      judge(
        widenFor(notable.length, { value: Math.abs(pair.real - pair.twin), fresh: 0, noise: pair.noise }),
        [0.1, 0.3],
        { good: 'Kept.', fair: 'Changed a little.', poor: 'Lost, or much changed.' },
      ),
      shareOf(pair),
    ),
  }));
  pairs.sort((a, b) => b.value - a.value);
  const strength = Math.sqrt(mean(notable.map((pair) => pair.real ** 2)));
  // Related pairs err together, so the noise is taken to fall more slowly than for independent ones.
  const noise = mean(notable.map((pair) => pair.noise)) / strength / notable.length ** 0.25;
  const kept = allowing(
    judgeShortfall({ value: associationKept(notable), fresh: 1, noise }, [0.2, 0.6], {
      good: 'The relations across tables are kept.',
      fair: 'The relations across tables are weaker than the real ones.',
      poor: 'The relations across tables are lost.',
    }),
    mean(notable.map(shareOf)),
    strength,
  );
  const verdict = pairs
    .filter(({ verdict: { grade } }) => grade !== 'unknown')
    .map(({ verdict: { grade } }) => ({ grade, text: 'Some relations across tables have changed.' }))
    .reduce(worseOf, kept.verdict);
  return { table: member.name, ...kept, verdict, pairs };
}

export function describeRelations({ table, value, verdict, pairs: [worst] }: RelationsEvidence): string {
  const [real, made] = [worst.real, worst.made].map((strength) => amount(Number(strength.toFixed(2))));
  const [first, second] = worst.names.map(quoted);
  const figures = `Through ${quoted(table)} the twin keeps ${percent(Math.max(0, value))} of the relations’ strength: ${first} goes with ${second} by ${made}, against ${real} in the real tables.`;
  return verdict.grade === 'unknown' ? figures : `${verdict.text} ${figures}`;
}

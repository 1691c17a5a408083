// Whether every key finds its parent, and parents have as many children as real ones.
import { pick, type Variable } from '../../core/frame';
import { deviation, mean } from '../../core/statistics';
import { amount, count, quoted } from '../../core/words';
import type { Link } from '../../linked';
import { countChildren, indexOf, ORPHAN } from '../../linked/schema/keys';
import { findColumn } from '../../table';
import { histogram, numberBins } from '../bins';
import type { Figure } from '../synthesis/figure';
import { doubtPass, judge, LEAST_ALIKE, worseOf, type Words } from '../synthesis/grading';
import { columnShape } from '../synthesis/shape';
import type { Finding, Measure } from '../synthesis/types';
import { onBoth, rowsByUnit, type Both, type Family, type Member, type Side } from './family';
import type { LinkEvidence } from './types';

const COUNT_BINS = 20;

const WORDS: Words = {
  good: 'As many children as real parents have.',
  fair: 'Somewhat other numbers of children than real parents have.',
  poor: 'Quite other numbers of children than real parents have.',
};

/** For every row of the link's parent. */
export function childCounts(family: Family, link: Link, side: Side): Variable {
  const counts = countChildren(
    family.follow([link], side),
    family.member(link.parent.table).frames[side].rows,
  );
  return {
    name: `rows in ${link.child.table}`,
    kind: 'number',
    levels: 0,
    values: Float64Array.from(counts),
  };
}

/** The rows of one privacy unit are much alike, so chance moves a figure further. */
function amongUnits({ value, fresh, noise }: Figure, member: Member): Figure {
  const factor = Math.sqrt(member.rows.real.length / (rowsByUnit(member, 'real').length || 1));
  return { value, fresh: Math.min(1, fresh * factor), noise: noise * factor };
}

/** Where few parents have a child at all, the distance stays small even if none has one in the twin. */
function compareCounts({ real, twin }: Both<Variable>, parent: Member): Measure {
  const shape = judge(amongUnits(columnShape(real, twin), parent), [0.04, 0.1], WORDS);
  const usual = mean(real.values) || 1;
  const spread = deviation(real.values) * Math.sqrt(1 / real.values.length + 1 / twin.values.length);
  const gap = {
    value: Math.abs(mean(twin.values) - mean(real.values)) / usual,
    fresh: 0,
    noise: spread / usual,
  };
  const { verdict } = judge(amongUnits(gap, parent), [0.15, 0.4], WORDS);
  const both = {
    ...shape,
    verdict: verdict.grade === 'unknown' ? shape.verdict : worseOf(shape.verdict, verdict),
  };
  return real.values.length < LEAST_ALIKE ? doubtPass(both) : both;
}

function compareShares(family: Family, link: Link): Measure {
  const [child, parent] = [link.child, link.parent].map(({ table }) => family.member(table));
  const { real, twin } = onBoth((side): Variable => {
    const parents = Float64Array.from(family.follow([link], side), (row) => (row < 0 ? NaN : row));
    return {
      name: '',
      kind: 'category',
      levels: parent.frames.real.rows,
      values: pick(parents, child.rows[side]),
    };
  });
  return judge(amongUnits(columnShape(real, twin), child), [0.04, 0.12], WORDS);
}

export function checkLink(family: Family, link: Link): LinkEvidence {
  const parent = family.member(link.parent.table);
  const { table, isPublic } = parent.own;
  const counts = onBoth((side) => {
    const all = childCounts(family, link, side);
    return { ...all, values: pick(all.values, parent.rows[side]) };
  });
  const [real, made] = [counts.real.values, counts.twin.values];
  return {
    text: link.text,
    child: link.child.table,
    parent: parent.name,
    orphans: {
      real: link.orphans,
      made: family.follow([link], 'twin').filter((row) => row === ORPHAN).length,
    },
    repeatedKeys: isPublic ? 0 : indexOf(table.columns[findColumn(table, link.parent.column)]).repeats,
    counts: isPublic ? compareShares(family, link) : compareCounts(counts, parent),
    means: { real: mean(real) || 0, made: mean(made) || 0 },
    histogram: isPublic ? null : histogram(numberBins(real, COUNT_BINS), real, made),
  };
}

export function keyFindings({ text, child, parent, orphans, repeatedKeys }: LinkEvidence): Finding[] {
  const flaws = [
    orphans.made > 0 && `${count(orphans.made, 'row')} of ${quoted(child)} find no parent`,
    repeatedKeys > 0 && `${count(repeatedKeys, 'row')} of ${quoted(parent)} repeat a key`,
  ].filter(Boolean);
  const finding = `The twin’s keys do not resolve in ${quoted(text)}: ${flaws.join(', and ')}.`;
  return flaws.length > 0 ? [{ kind: 'orphaned-keys', text: finding, columns: [] }] : [];
}

export function describeCounts({ child, parent, counts, means, histogram }: LinkEvidence): string {
  const apart = `the two spreads are ${amount(counts.value)} apart`;
  if (histogram && counts.verdict.grade === 'unknown')
    return `A row of ${quoted(parent)} has ${amount(means.made)} rows in ${quoted(child)} on average, against ${amount(means.real)} for a real one, and ${apart}.`;
  return histogram
    ? `Rows of ${quoted(parent)} have other numbers of rows in ${quoted(child)} than real ones: ${amount(means.made)} on average against ${amount(means.real)}, and ${apart}.`
    : `The rows of ${quoted(child)} are shared out among those of ${quoted(parent)} unlike the real ones: ${apart}.`;
}

// Whether the twin gives real people away: the figures, their verdicts and the data for their charts.
import type { Progress } from '../../core/progress';
import type { Random } from '../../core/random';
import type { Verdict } from '../../core/verdict';
import { count, percent } from '../../core/words';
import { histogram, numberBins, type Histogram } from '../bins';
import { distanceRatio, measureCloseness, type Closeness } from './closeness';
import type { Figure } from './figure';
import type { Neighbour } from './nearest';
import type { Aligned } from './align';
import {
  beyondChance,
  excess,
  judge,
  judgeBothWays,
  judgeByHoldout,
  type Limits,
  judgeShortfall,
  type Words,
} from './grading';
import { leakFindings, POOR, type Leaks } from './leaks';
import type { ClosePair, Finding, Measure, Privacy } from './types';

const CLOSEST_PAIRS = 5;

/** As in a table of one or two categories, where more rows would not make copies show. */
const ALL_SHARED = 0.99;
const SHARED_ROWS: Verdict = {
  grade: 'good',
  text: 'Strangers have the same rows, so an equal row points to nobody.',
};

const LIMITS = [
  'They do not prove that the twin is anonymous. They test for known kinds of leak, and a better attack may find others.',
  'They give no formal guarantee, such as differential privacy.',
  'Most are averages. An unusual person who is copied whole is found, but one of whom only a part shows may not be.',
  'A faithful twin shows what is typical of a group, and so of the people in it. That holds for strangers too, and does not count as a risk.',
  'They know nothing of other data that a reader could match with the twin.',
];

const MEMBERSHIP: Words = {
  good: 'This test cannot tell from the twin who was in the table.',
  fair: 'The twin gives a hint of who was in the table.',
  poor: 'The twin shows who was in the table.',
};

function judgeLeaks({ exactCopies, reuse, loneNumbers }: Leaks) {
  const judgeReuse = (figure: Figure): Measure =>
    judge(figure, [0.02, POOR.cells], {
      good: 'They turn up about as often as by chance, or less.',
      fair: 'Some values that one person alone holds are handed on as they are.',
      poor: 'Many values that one person alone holds are handed on as they are.',
    });
  return {
    exactCopies:
      exactCopies.fresh > ALL_SHARED
        ? { ...exactCopies, verdict: SHARED_ROWS }
        : judge(exactCopies, [0.002, POOR.copies], {
            good:
              exactCopies.value === 0
                ? 'No row equals a real one.'
                : 'Hardly more than chance would give, if any.',
            fair: 'A few more rows equal a real one than chance would give.',
            poor: 'Real rows have been copied.',
          }),
    reuse: judgeReuse(reuse),
    loneNumbers: loneNumbers ? judgeReuse(loneNumbers) : null,
  };
}

export function judgeCloseness({
  dcrShare,
  distance,
  ratio,
  nearCopies,
  membership,
}: Closeness): Pick<
  Privacy,
  'dcrShare' | 'distance' | 'ratio' | 'nearCopies' | 'membership' | 'densityMembership' | 'hitRate'
> {
  // In parts of the room that is left above chance, so that the limits hold for any size of holdout.
  const room = 1 - (dcrShare?.fresh ?? 0);
  return {
    dcrShare: dcrShare
      ? judgeByHoldout(dcrShare, [0.1 * room, 0.35 * room], {
          good: 'The twin is as near to held-out rows as to those it learnt from.',
          fair: 'The twin leans towards the rows it learnt from.',
          poor: 'The twin clings to the rows it learnt from.',
        })
      : null,
    distance: judgeShortfall(distance, [0.15, 0.5], {
      good: 'Its rows keep about as far from real people as strangers do, or further.',
      fair: 'The twin’s rows come nearer to real people than strangers do.',
      poor: 'The twin’s rows come far nearer to real people than strangers do.',
    }),
    ratio: judgeShortfall(ratio, [0.07, 0.3], {
      good: 'Its rows lie among real people, not next to one of them.',
      fair: 'The twin’s rows tend to lie next to one real person.',
      poor: 'The twin’s rows each point to one real person.',
    }),
    nearCopies: judge(nearCopies, [0.01, 0.1], {
      good:
        nearCopies.value === 0
          ? 'No row is almost a real one.'
          : 'Hardly more than chance would give, if any.',
      fair: 'Some rows are real ones, or slight changes of them.',
      poor: 'Many rows are real ones, or slight changes of them.',
    }),
    membership: membership ? judgeBothWays(membership.byDistance, [0.05, 0.15], MEMBERSHIP) : null,
    densityMembership: membership ? judgeBothWays(membership.byDensity, [0.05, 0.15], MEMBERSHIP) : null,
    hitRate: membership ? { ...membership.hitRate, ...judgeHitRate(membership.hitRate) } : null,
  };
}

function nearCopyFindings(closeness: Closeness, leaks: Leaks): Finding[] {
  const { nearCopies, dcrShare, distance } = closeness;
  const noisy = (text: string): Finding[] => [{ kind: 'noisy-copy', text, columns: [] }];
  if (beyondChance(nearCopies) && excess(nearCopies) - Math.max(0, excess(leaks.exactCopies)) > 0.1) {
    return noisy(
      `The twin holds real rows with slight noise: ${percent(nearCopies.value)} of its rows are near copies, against ${percent(nearCopies.fresh)} for strangers.`,
    );
  }
  const clings = dcrShare && beyondChance(dcrShare) && excess(dcrShare) > 0.7 * (1 - dcrShare.fresh);
  if (!clings || leaks.findings.rows.length > 0 || excess(distance) >= 0) return [];
  return noisy(
    `The twin is the real table with noise: ${percent(dcrShare.value)} of its rows lie nearest to a row that the generator saw.`,
  );
}

/** It does not say which rows, since the report travels with the twin. */
function copiedPeopleFinding({ copiedPeople }: Closeness): Finding[] {
  const people = new Set(copiedPeople.map(({ row }) => row)).size;
  const who = people === 1 ? 'one unusual person' : `${count(people)} unusual people`;
  const text = `The twin holds a copy of ${who}, nearer than chance could come. The closest pairs show who.`;
  return people > 0 ? [{ kind: 'copied-person', text, columns: [] }] : [];
}

function beside({ fresh, twin }: Closeness, read: (found: Neighbour) => number, ends?: number[]): Histogram {
  const [real, made] = [fresh.map(read), twin.map(read)];
  return histogram(numberBins(ends ?? [...real, ...made], 24), real, made);
}

function closestPairs({ columns }: Aligned, { twin, copiedPeople }: Closeness): Privacy['closest'] {
  const nearestFirst = twin.toSorted((a, b) => a.distance - b.distance || a.equals - b.equals);
  const pairs: ClosePair[] = [];
  for (const { row, twinRow, distance } of [...copiedPeople, ...nearestFirst]) {
    if (pairs.length === CLOSEST_PAIRS) break;
    if (pairs.some(({ realRow }) => realRow === row)) continue;
    const real = columns.map((column) => column.real.text(row));
    pairs.push({
      realRow: row,
      twinRow,
      distance,
      real,
      made: columns.map((column) => column.twin.text(twinRow)),
    });
  }
  return { names: columns.map(({ name }) => name), pairs };
}

export interface PrivacyFigures {
  /** All but the attacks, which depend on what an outsider knows, and the verdict. */
  figures: Omit<Privacy, 'verdict' | 'reasons' | 'attacks'>;
  findings: Finding[];
}

export async function measurePrivacy(
  aligned: Aligned,
  { leaks, showRows }: { leaks: Leaks; showRows: boolean },
  random: Random,
  progress: Progress,
): Promise<PrivacyFigures> {
  const closeness = await measureCloseness(aligned.samples, random, progress, leaks.rows);
  const nearCopies = nearCopyFindings(closeness, leaks);
  const isCopy = nearCopies.length + leaks.findings.rows.length > 0;
  return {
    figures: {
      ...judgeLeaks(leaks),
      ...judgeCloseness(closeness),
      distances: beside(closeness, ({ distance }) => distance),
      ratios: beside(closeness, distanceRatio, [0.01, 0.99]),
      reusedColumns: leaks.reusedColumns,
      closest: showRows ? closestPairs(aligned, closeness) : null,
      limits: LIMITS,
    },
    findings: [...(isCopy ? [] : copiedPeopleFinding(closeness)), ...leakFindings(leaks, nearCopies)],
  };
}

/** Its threshold is one stranger's score. If that is low by luck, it multiplies the hits: their noise grows with their rate. */
export function judgeHitRate(hits: Figure): Measure {
  const limits: Limits = [0.03, 0.15];
  const words = {
    good: 'The test is sure of hardly more people than it is wrong about.',
    fair: 'The twin shows of some people that they were in the table.',
    poor: 'The twin shows of many people that they were in the table.',
  };
  return judgeByHoldout(hits, limits, words, (hits.noise * (hits.fresh + limits[0])) / hits.fresh);
}

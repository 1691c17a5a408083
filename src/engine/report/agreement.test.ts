import { expect, it } from 'vitest';
import { evaluate } from '../evaluate/synthesis';
import { rankOf } from '../evaluate/synthesis/grading';
import { patients, people, tableFrom, type Person } from '../evaluate/synthesis/testing/people';
import type { Judgement, Section } from './page';
import { synthesisSections } from './synthesis-sections';

const withMail = (rows: Person[], seed: number): Person[] =>
  rows.map((row, at) => ({ ...row, email: `p${at}.${seed}@clinic.org` }));

async function sectionsOf(sides: Person[][]): Promise<Section[]> {
  const [real, twin, holdout] = await Promise.all(sides.map((rows) => tableFrom(rows)));
  return synthesisSections(await evaluate(real, twin, { holdout }));
}

const badgesIn = ({ blocks }: Section): Judgement[] =>
  blocks.flatMap((block) => {
    if (block.kind === 'figures') return block.figures.map(({ verdict }) => verdict);
    return block.kind === 'charts' ? block.charts.flatMap(({ verdict }) => verdict ?? []) : [];
  });

const [seen, fresh, held] = [people(300, 1), people(300, 2), people(100, 3)];
const stays = [1, 2, 3].map((seed) => patients(60, seed).flat());

it.each([
  [
    'privacy',
    /email/,
    [
      withMail(seen, 1),
      withMail(fresh, 2).with(0, withMail(seen, 1).map(({ email }) => ({ ...fresh[0], email }))[5]),
      withMail(held, 3),
    ],
  ],
  ['fidelity', /ferry/, [seen, fresh.filter(({ travel }) => travel !== 'ferry'), held]],
  [
    'trajectories',
    /height/,
    stays.with(
      1,
      stays[1].map((row, at) => ({ ...row, height: 150 + (at % 40) })),
    ),
  ],
])('says first why %s is poor, though that is none of its figures', async (id, reason, sides) => {
  const sections = await sectionsOf(sides);
  const { verdict, blocks } = sections.find((section) => section.id === id)!;
  expect(verdict?.grade).toBe('poor');
  expect(blocks[0]).toMatchObject({
    tone: 'alarm',
    items: expect.arrayContaining([expect.stringMatching(reason)]),
  });

  for (const section of sections)
    for (const { grade, label } of badgesIn(section))
      if (label !== 'Not judged')
        expect(rankOf(grade)).toBeGreaterThanOrEqual(rankOf(section.verdict!.grade));
});

import { expect, it } from 'vitest';
import { csv } from '../../table/testing/tables';
import { evaluate } from './examine';
import { areaUnderCurve, compareShares } from './figure';
import { judge, judgeBothWays, judgeShortfall } from './grading';
import { people, tableFrom, visits } from './testing/people';
import { concludePrivacy, overallVerdict } from './verdict';

const WORDS = { good: 'Fine.', fair: 'Some.', poor: 'Many.' };

it('calls no bad figure good because the rows are few', () => {
  expect(judgeShortfall({ value: 0.5, fresh: 1, noise: 0.25 }, [0.15, 0.5], WORDS).verdict.grade).toBe(
    'unknown',
  );
  expect(judge(compareShares(24, 400, 0, 220), [0.01, 0.1], WORDS).verdict.grade).toBe('fair');
  expect(judge(compareShares(2, 100, 0, 55), [0.01, 0.1], WORDS).verdict.text).toContain('chance');
});

it.each([
  [31, 0.52, 'good'],
  [31, 0.58, 'unknown'],
  [31, 0.67, 'unknown'],
  [31, 0.75, 'poor'],
  [500, 0.54, 'good'],
  [500, 0.58, 'fair'],
  [500, 0.67, 'poor'],
])('with %i held-out people, grades a membership AUC of %f as %s', (held, value, grade) => {
  const { noise } = areaUnderCurve(new Float64Array(9 * held), new Float64Array(held));
  expect(judgeBothWays({ value, fresh: 0.5, noise }, [0.05, 0.15], WORDS).verdict.grade).toBe(grade);
});

it('still finds that half of a twin is real people, with 31 held out', async () => {
  const seen = people(280, 1);
  const twin = [...seen.slice(0, 140), ...people(140, 2)];
  const [real, made, holdout] = await Promise.all([seen, twin, people(31, 3)].map((rows) => tableFrom(rows)));
  const { privacy } = await evaluate(real, made, { holdout });
  expect([privacy.verdict.grade, privacy.hitRate?.verdict.grade]).toEqual(['poor', 'poor']);
});

it('is never better than its worst part, and never good while the entity is in doubt', async () => {
  const [real, twin, holdout] = await Promise.all([1, 2, 3].map((seed) => tableFrom(visits(120, seed))));
  const { privacy, fidelity, usefulness, entity } = await evaluate(real, twin, {
    holdout,
    entity: 'patient',
  });
  const conclude = (certainty: 'given' | 'unsure') =>
    concludePrivacy({ figures: privacy, findings: [] }, privacy.attacks, {
      heldPeople: 120,
      entity: { ...entity!, certainty },
      rareColumns: [],
    });
  const doubted = conclude('unsure');
  expect([conclude('given'), doubted].map((own) => own.privacy.verdict.grade)).toEqual(['good', 'unknown']);
  expect(doubted.concerns).toMatchObject([{ remedy: { flags: ['--entity', 'patient'] } }]);

  const good = { ...fidelity.verdict, grade: 'good' as const };
  expect(overallVerdict(good, doubted.privacy.verdict, null).grade).toBe('unknown');
  expect(overallVerdict(good, good, { ...usefulness!, verdict: { grade: 'fair', text: '' } }).grade).toBe(
    'fair',
  );
});

it('does not blame a twin for lacking the labels that few people hold', async () => {
  const rare = people(300, 1).map((row, place) =>
    place < 60 ? { ...row, travel: `sledge ${place >> 2}` } : row,
  );
  const { faults, fidelity } = await evaluate(await tableFrom(rare), await tableFrom(people(300, 2)));
  expect([faults, fidelity.columns[6].verdict.grade]).toEqual([[], 'good']);
  expect(JSON.stringify(fidelity)).not.toContain('sledge');
});

it.each([
  ['lived,age,port', 'lived'],
  ['port,age,lived', 'lived'],
  ['port,lived,age', 'age'],
  ['lived,age,smokes', 'smokes'],
  ['lived,outcome,port', 'outcome'],
])('takes %s to be about %s', async (header, target) => {
  const cells: Record<string, (row: number) => string | number> = {
    lived: (row) => row % 2,
    smokes: (row) => (row % 3 ? 'no' : 'yes'),
    port: (row) => 'CQS'[row % 3],
    age: (row) => (row * 7) % 50,
    outcome: (row) => (row * 3) % 11,
  };
  const rows = Array.from({ length: 44 }, (_, row) => header.split(',').map((name) => cells[name](row)));
  const table = await csv([header, ...rows].join('\n'));
  expect((await evaluate(table, table, { entity: 'none' })).usefulness?.target.name).toBe(target);
});

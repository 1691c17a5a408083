import { expect, it } from 'vitest';
import { Random } from '../../core/random';
import { hitRateAtFewAlarms } from './attacks/membership';
import { judgeHitRate } from './privacy';

/** Of 1,000 tests in which a member is `odds` times as likely as a stranger to have a top score. */
function sharePoor(strangers: number, odds: number): number {
  const random = new Random(1);
  const scores = (length: number, times: number) => Array.from({ length }, () => -random.uniform() / times);
  const grades = Array.from(
    { length: 1000 },
    () => judgeHitRate(hitRateAtFewAlarms(scores(360, odds), scores(strangers, 1))).verdict.grade,
  );
  return grades.filter((grade) => grade === 'poor').length / grades.length;
}

it('hardly ever calls a slight lead poor by the luck of 40 strangers', () => {
  expect(sharePoor(40, 2)).toBeLessThan(0.003);
});

it('still calls a twin poor that gives most members away', () => {
  const members = Array.from({ length: 360 }, (_, at) => (at % 2 ? 100 : 0));
  const strangers = Array.from({ length: 40 }, (_, at) => at);
  expect(judgeHitRate(hitRateAtFewAlarms(members, strangers)).verdict.grade).toBe('poor');
  expect(sharePoor(500, 40)).toBeGreaterThan(0.9);
});

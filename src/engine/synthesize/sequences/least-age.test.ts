import { expect, it } from 'vitest';
import { useRuntime } from '../../backends/testing/runtimes';
import { day, made } from '../../testing/tables';
import { synthesize } from '../synthesize';

const runtime = useRuntime('cpu');

it('gives every person of a twin the least age at which the real ones joined', async () => {
  const real = await made(240, (random, row) => {
    const who = row >> 2;
    const joined = -113 * ((who * 37) % 60);
    return {
      member_id: `M${100 + who}`,
      born: day(joined - 6600 - 30 * ((who * 11) % 60)),
      joined: day(joined),
      date: day(90 * (row % 4) + who),
      score: random.below(50),
    };
  });
  const { summary } = await synthesize(real, { effort: 'fast', runtime: runtime() });
  expect(summary.rules.find(({ text }) => text === 'years(born,joined)>=18')).toMatchObject({
    violations: 0,
  });
});

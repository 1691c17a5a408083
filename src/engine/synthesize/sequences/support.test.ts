import { expect, it } from 'vitest';
import { Random } from '../../core/random';
import { recordsOf, shareOf, tableOf, twin } from '../../testing/tables';
import { openGenerator } from '../generator';
import { peopleIn } from '../testing/people';

it('keeps a lorry’s distance and bars dangerous goods from the air in each customer’s rows, also once saved', async () => {
  const random = new Random(2);
  const reach = { lorry: [20, 900], ship: [800, 12_000], air: [500, 9000] };
  const rows = Array.from({ length: 600 }, (_, row) => {
    const carrier = (['lorry', 'lorry', 'ship', 'air'] as const)[random.below(4)];
    const [low, high] = reach[carrier];
    const dangerous = carrier !== 'air' && random.uniform() < 0.3 ? 'yes' : 'no';
    return { customer_id: `C${100 + (row % 60)}`, km: low + random.below(high - low), dangerous, carrier };
  });
  const made = await twin(await tableOf(rows), { method: 'auto' });
  const drawn = recordsOf(made.table);
  expect(peopleIn(made.table, 'customer_id').length).toBeLessThan(100);
  expect(drawn.filter(({ carrier, km }) => carrier === 'lorry' && Number(km) > 1000)).toEqual([]);
  expect(drawn.filter(({ carrier, dangerous }) => carrier === 'air' && dangerous === 'yes')).toEqual([]);
  expect(Math.abs(shareOf(drawn, ({ carrier }) => carrier === 'lorry') - 0.5)).toBeLessThan(0.08);
  const saved = await openGenerator(await made.generator.save());
  const { table } = await saved.sample({ runtime: { backend: 'cpu' } as never });
  expect(recordsOf(table)).toEqual(drawn);
});

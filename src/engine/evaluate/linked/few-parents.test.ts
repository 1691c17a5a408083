import { expect, it } from 'vitest';
import { Random } from '../../core/random';
import { findSchema, type TwinTable } from '../../linked';
import { rowsOf, tablesOf } from '../../linked/testing/tables';
import type { TwinSummary } from '../../synthesize/types';
import { evaluateLinkedTwin } from '.';

/** Each store has a level of its own. Each seed is a fresh sample of stores. */
function chain(seed: number, wait = 0) {
  const random = new Random(seed);
  const levels = Array.from({ length: 8 }, () => random.normal());
  return tablesOf({
    stores: rowsOf(8, (at) => ({ store_id: `S${seed}-${at}`, area: 200 + random.below(1800) })),
    sales: rowsOf(800, () => {
      const store = random.below(8);
      return {
        store_id: `S${seed}-${store}`,
        amount: (100 + 20 * levels[store] + 10 * random.normal()).toFixed(2),
        wait: (wait + 10 * random.uniform()).toFixed(1),
      };
    }),
  });
}

async function judge(seed: number, wait?: number) {
  const [sources, made] = await Promise.all([chain(0), chain(seed, wait)]);
  const tables = sources.map(({ name, table: source }, at): TwinTable => {
    const columns = source.columns.map(({ key }) => ({
      treatment: key === 'store_id' ? 'replaced' : 'modelled',
    }));
    const rows = Int32Array.from({ length: source.rows }, (_, row) => row);
    const held = name === 'sales' ? 80 : 0;
    return {
      ...made[at],
      source,
      isPublic: false,
      summary: { method: 'auto', effort: 'fast', minCategoryRows: 5, columns } as TwinSummary,
      seenRows: rows.slice(held),
      heldBackRows: rows.slice(0, held),
      withheld: [],
    };
  });
  return evaluateLinkedTwin({ tables, schema: findSchema(sources, {}) });
}

it.each([1, 2])('neither fails nor passes eight other real stores with their sales (%i)', async (seed) => {
  const { verdict, faults, links, tables } = await judge(seed);
  expect([verdict.grade, faults]).toEqual(['unknown', []]);
  expect([links[0].counts.verdict.grade, tables[0].evidence?.fidelity.verdict.grade]).toEqual([
    'unknown',
    'unknown',
  ]);
});

it('still fails a column that has nothing to do with the store', async () => {
  const { faults } = await judge(1, 4);
  expect(faults).toMatchObject([{ kind: 'wrong-shape', columns: ['wait'] }]);
});

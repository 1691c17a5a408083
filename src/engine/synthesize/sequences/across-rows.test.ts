import { describe, expect, it } from 'vitest';
import { Random } from '../../core/random';
import { mean } from '../../core/statistics';
import { day, recordsOf, shareOf, tableOf, twin, type Cells } from '../../testing/tables';
import { openGenerator } from '../generator';
import { daysOf, peopleIn, stepsOf } from '../testing/people';

async function twinOf(people: number, rowsOf: (who: number, random: Random) => Cells[]) {
  const random = new Random(3);
  const rows = Array.from({ length: people }, (_, who) =>
    rowsOf(who, random).map((row) => ({ customer_id: `C${100 + who}`, ...row })),
  );
  const made = await twin(await tableOf(rows.flat()), { method: 'auto' });
  const drawn = peopleIn(made.table, 'customer_id');
  return { made, people: drawn, steps: stepsOf(drawn) };
}

describe('stays in hospital', async () => {
  const { made, people, steps } = await twinOf(120, (who, random) => {
    let end = random.below(600);
    const stays = Array.from({ length: 1 + random.below(5) }, () => {
      const start = end + 1 + random.below(60);
      end = start + 1 + random.below(25);
      return { admitted: day(start), discharged: day(end) };
    });
    return stays.map((stay) => ({ ...stay, died_on: who % 3 ? '' : day(end) }));
  });

  it('never overlap, and are not cut short by a death that a patient does not have', () => {
    const breaks = steps.map(([a, b]) => daysOf(b.admitted) - daysOf(a.discharged));
    expect(Math.min(...breaks)).toBeGreaterThan(0);
    expect(Math.abs(mean(breaks) - 30)).toBeLessThan(5);
    expect(Math.abs(people.length - 120)).toBeLessThan(10);
  });

  it('end on the day of death', () => {
    const last = people.slice(0, -1).flatMap((rows) => (rows[0].died_on ? rows.slice(-1) : []));
    expect(last.length).toBeGreaterThan(25);
    expect(last.filter(({ died_on, discharged }) => died_on !== discharged)).toEqual([]);
  });

  it('come again from the saved generator', async () => {
    const saved = await openGenerator(await made.generator.save());
    const { table } = await saved.sample({ runtime: { backend: 'cpu' } as never });
    expect(recordsOf(table)).toEqual(recordsOf(made.table));
  });
});

it('begins each spell the day after the last, and has as many as the person’s count says', async () => {
  const { people, steps } = await twinOf(120, (_, random) => {
    let end = random.below(900);
    const spells = Array.from({ length: 1 + random.below(6) }, () => ({
      from: day(end + 1),
      to: day((end += 30 + random.below(370))),
    }));
    return spells.map((spell) => ({ ...spell, spells: spells.length, left: day(end) }));
  });
  expect(steps.filter(([a, b]) => daysOf(b.from) !== daysOf(a.to) + 1)).toEqual([]);
  expect(shareOf(people, (rows) => rows.length === Number(rows[0].spells))).toBeGreaterThan(0.97);
});

it('opens a reading where the last one closed', async () => {
  const { steps } = await twinOf(30, (_, random) => {
    let reading = 1000 + random.below(50_000);
    return Array.from({ length: 8 }, (_, month) => {
      const used = 100 + random.below(400);
      return { month: month + 1, opening: reading, closing: (reading += used), used };
    });
  });
  expect(shareOf(steps, ([a, b]) => b.opening === a.closing)).toBeGreaterThan(0.98);
});

it('adds up pay over each year, whatever the order of the columns, with a bonus in December', async () => {
  const { people, steps } = await twinOf(30, (who, random) => {
    const base = 2000 + 10 * random.below(200);
    let earned = 0;
    return Array.from({ length: 14 }, (_, at) => {
      const date = new Date(Date.UTC(2021 + (who % 3), at));
      const bonus = date.getUTCMonth() === 11 ? 300 + random.below(900) : 0;
      const gross = base + bonus + random.below(90);
      earned = gross + (date.getUTCMonth() ? earned : 0);
      return { month: date.toISOString().slice(0, 10), earned, bonus, gross };
    });
  });
  const isAddedUp = ([a, b]: (typeof steps)[0]) =>
    Number(b.earned) === Number(b.gross) + (b.month.includes('-01-') ? 0 : Number(a.earned));
  expect(shareOf(steps, isAddedUp)).toBeGreaterThan(0.97);
  expect(shareOf(people.flat(), (row) => row.month.includes('-12-') === (row.bonus !== '0'))).toBeGreaterThan(
    0.99,
  );
});

it('starts a balance from the sum lent, and never takes it below nothing', async () => {
  const { people } = await twinOf(60, (_, random) => {
    const lent = 600 + random.below(2000);
    let balance = lent;
    return Array.from({ length: 5 }, (_, at) => {
      const paid = Math.min(balance, 50 + random.below(300));
      return { month: at + 1, lent, balance: (balance -= paid), paid };
    });
  });
  const isOpened = ([{ balance, lent, paid }]: (typeof people)[0]) => +balance === +lent - +paid;
  expect(shareOf(people, isOpened)).toBeGreaterThan(0.95);
  expect(people.flat().filter(({ balance }) => +balance < 0)).toEqual([]);
});

it('gives new numbers to rows that are counted off under any heading, and numbers small groups from 1', async () => {
  const random = new Random(1);
  const rows = Array.from({ length: 160 }, (_, row) => ({
    Beleg: 7001 + row,
    Kunde: `K${100 + (row % 40)}`,
    Wurf: 1 + (row % 20),
    Jahr: 2001 + Math.floor(row / 40),
    Wert: random.below(90),
  }));
  const table = await tableOf(rows, { types: { Wurf: 'category' } });
  const drawn = recordsOf((await twin(table, { method: 'auto' })).table);
  expect(new Set(drawn.map(({ Beleg }) => +Beleg).filter((own) => own > 7160)).size).toBe(160);
  expect(drawn.filter(({ Wurf }) => +Wurf < 1 || +Wurf > 20)).toEqual([]);
});

describe('a year of payments', async () => {
  const { made, people } = await twinOf(90, (who, random) => {
    const [rent, rentDay] = [300 + random.below(900), 1 + random.below(10)];
    const payments = Array.from({ length: 12 }, (_, month) => [
      ...(who % 3 === 0 ? [{ on: 30 * month + rentDay, kind: 'rent', amount: rent }] : []),
      ...['shop', 'cash'].map((kind) => ({
        on: 30 * month + random.below(30),
        kind,
        amount: 5 + random.below(200),
      })),
    ]);
    return payments
      .flat()
      .sort((a, b) => a.on - b.on)
      .map(({ on, ...rest }) => ({ date: day(on), ...rest }));
  });
  const rents = people.map((rows) => rows.filter(({ kind }) => kind === 'rent'));

  it('has tenants who pay again and again, and others who never do', () => {
    expect(Math.abs(shareOf(rents, ({ length }) => length === 0) - 2 / 3)).toBeLessThan(0.12);
    expect(shareOf(rents, ({ length }) => length > 0 && length < 6)).toBeLessThan(0.08);
  });

  it('keeps each tenant’s rent', () => {
    expect(shareOf(stepsOf(rents), ([a, b]) => a.amount === b.amount)).toBeGreaterThan(0.9);
  });

  it('piles no payments on one day', () => {
    const piled = people.filter((rows) => rows.some(({ date }, at) => date === rows[at + 3]?.date));
    expect(piled).toEqual([]);
  });

  it('comes again from the saved generator', async () => {
    const saved = await openGenerator(await made.generator.save());
    const { table } = await saved.sample({ runtime: { backend: 'cpu' } as never });
    expect(recordsOf(table)).toEqual(recordsOf(made.table));
  });
});

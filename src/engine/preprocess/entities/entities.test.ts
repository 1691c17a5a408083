import { describe, expect, it } from 'vitest';
import { Random } from '../../core/random';
import { day, made, pick, type Cells } from '../../testing/tables';
import { findEntity, findUnit } from '.';

/** What does not change about someone. */
function person(who: number) {
  const random = new Random(who + 1);
  return {
    code: `K${10_000 + ((who * 7919) % 90_000)}`,
    name: `${pick(random, ['Ana', 'Bo', 'Cy', 'Di', 'Ed', 'Flo'])} ${String.fromCharCode(65 + (who % 26), 97 + Math.floor(who / 26))}son`,
    born: day(-7000 - random.below(20_000)),
    zip: `${10_000 + random.below(80_000)}`,
    sex: pick(random, ['m', 'f']),
    age: 20 + random.below(60),
  };
}

type Own = ReturnType<typeof person>;

/** 60 people with 5 rows each, in no order. */
function visits(cells: (own: Own, who: number, visit: number, random: Random) => Cells) {
  const order = new Random(3).permutation(300);
  return made(300, (random, row) => {
    const who = order[row] % 60;
    return {
      ...cells(person(who), who, Math.floor(order[row] / 60), random),
      score: random.normal().toFixed(3),
    };
  });
}

describe('the entity is found', () => {
  it.each(['patient_id', 'Kundennummer', 'código del paciente', 'participant', 'USUBJID', '患者番号'])(
    'under the heading %s',
    async (heading) => {
      const table = await visits((_, who) => ({ [heading]: 500 + 3 * who }));
      expect(findEntity(table)).toMatchObject({ columns: [heading], count: 60, certainty: 'found' });
    },
  );

  it('under any heading, by what stays the same', async () => {
    const table = await visits(({ code, sex }) => ({ v1: code, v2: sex }));
    expect(findEntity(table)).toMatchObject({ columns: ['v1'], certainty: 'found', constants: ['v2'] });
  });

  it.each(['dob', 'Doğum Tarihi', 'v4'])(
    'by a number, where %s shows that names are shared',
    async (heading) => {
      const table = await visits(({ born }, who, visit) => ({
        file: 40_210 + 7 * who,
        name: person(who % 54).name,
        sex: person(who % 54).sex,
        [heading]: born,
        date: day(90 * visit + who),
      }));
      expect(findEntity(table)).toMatchObject({ columns: ['file'], count: 60, certainty: 'found' });
    },
  );

  it('with its time, in panel data', async () => {
    const table = await visits((_, who, visit) => ({
      cow: 7 * who,
      tenure: who + visit,
      Jahr: 2001 + visit,
    }));
    expect(findEntity(table)).toMatchObject({ columns: ['cow'], time: 'Jahr', certainty: 'found' });
  });

  it('with the first of two dates as its time, unless that has gaps', async () => {
    const table = await visits(({ code }, who, visit, random) => ({
      customer: code,
      returned: visit % 2 ? day(40 * visit + who + 9) : '',
      ordered: `${day(40 * visit + who)} 1${random.below(9)}:${10 + random.below(50)}`,
      shipped: day(40 * visit + who + 2),
    }));
    expect(findEntity(table)).toMatchObject({ time: 'ordered' });
  });

  it('by a name, and not by the doctor or the order', async () => {
    const table = await visits(({ name, sex }, who, visit) => ({
      order_id: 5 * who + (visit >> 1),
      doctor: person(who % 25).name,
      Kunde: name,
      sex,
    }));
    expect(findEntity(table)).toMatchObject({ columns: ['Kunde'], count: 60 });
  });

  it('without an id, by values that repeat together', async () => {
    const table = await visits(({ born, zip }, who, visit) => ({
      pedido_id: 5 * who + (visit >> 1),
      nacimiento: born,
      postcode: zip,
      fecha: day(30 * visit),
    }));
    const entity = findEntity(table);
    expect(entity).toMatchObject({ columns: ['nacimiento', 'postcode'], count: 60, time: 'fecha' });
    expect(entity?.ofRow.filter((who) => who === 0)).toHaveLength(5);
  });

  it('by a given and a family name together', async () => {
    const table = await visits(({ born }, who) => ({
      Vorname: ['Orla', 'Cian', 'Niamh', 'Oisin', 'Aoife', 'Sean'][who % 6],
      Nachname: `${'BDFGHKLMNP'[Math.floor(who / 6)]}auer`,
      born,
    }));
    expect(findEntity(table)).toMatchObject({
      columns: ['Vorname', 'Nachname'],
      count: 60,
      certainty: 'found',
    });
  });

  it('where a person’s rows differ only in their id', async () => {
    const table = await made(300, (_, row) => {
      const { code, born } = person(row % 60);
      return { claim_id: `C${1000 + row}`, member: code, born };
    });
    expect(findEntity(table)).toMatchObject({ columns: ['member'], count: 60 });
  });

  it('by a number within its site', async () => {
    const table = await visits(({ born }, who) => ({
      centre: 'ABCD'[who % 4],
      patient: 1 + (who >> 2),
      born,
    }));
    expect(findEntity(table)).toMatchObject({ columns: ['centre', 'patient'], count: 60 });
  });

  it('by a number plate that keeps its driver’s pay', async () => {
    const table = await visits(({ code, zip }) => ({ Kennzeichen: `B-XY ${code.slice(2)}`, Gehalt: zip }));
    expect(findEntity(table)).toMatchObject({ columns: ['Kennzeichen'], count: 60, certainty: 'found' });
  });

  it.each<[string, Parameters<typeof visits>[0]]>([
    [
      'a word',
      ({ name, zip, born }) => ({ v1: `#${name.toLowerCase().replace(' ', '')}`, v2: zip, v3: born }),
    ],
    ['a home', ({ zip, code }) => ({ home_x: Number(zip) / 1e4, home_y: Number(code.slice(1)) / 1e4 })],
  ])('as a question, where fine values go with %s', async (_, cells) => {
    expect(findEntity(await visits(cells))).toMatchObject({ count: 60, certainty: 'unsure' });
  });

  it('as a question, where an id repeats and nothing says whose it is', async () => {
    const table = await visits(({ code }) => ({ ref_id: code }));
    expect(findEntity(table)).toMatchObject({ columns: ['ref_id'], certainty: 'unsure' });
  });
});

describe('no entity is found', () => {
  it.each<[string, Parameters<typeof visits>[0]]>([
    [
      'in products, though each has one price',
      ({ code, age }, _, visit) => ({ product_id: code, price: age, month: visit + 1 }),
    ],
    ['in departments', ({ code }) => ({ Abteilung: code })],
    ['in kinds of customer', (_, who) => ({ customer: ['retail', 'trade'][who % 2] })],
    [
      'in the size of a household',
      (_, who, visit) => ({ household: 1 + ((who + visit) % 7), cost_per_patient: 9 * who }),
    ],
    ['in namesakes', ({ name }, who, visit) => ({ name, born: person(100 + 5 * who + visit).born })],
    [
      'in first names, though each has one sex',
      (_, who) => ({
        first_name: ['Orla', 'Cian', 'Niamh', 'Oisin', 'Aoife', 'Sean'][who % 6],
        płeć: 'KM'[who % 2],
      }),
    ],
    [
      'in namesakes of different ages',
      ({ name, sex }, who, visit) => ({ name, sex, age: person(100 + 5 * who + visit).age }),
    ],
    [
      'in pupils who are numbered from 1 in each school',
      (_, who, visit, random) => ({ school: 'ABCDE'[visit], pupil: who + 1, sex: pick(random, ['m', 'f']) }),
    ],
    ['in a wage and its powers', ({ zip }) => ({ wage: zip, root: Math.sqrt(+zip), square: (+zip) ** 2 })],
    [
      'in a mix that was tested several times',
      ({ zip, age }, _, visit) => ({ cement: Number(zip) / 100, water: age + 0.5, cured: visit }),
    ],
    [
      'where each row has an address of its own',
      ({ code, sex }, who, visit) => ({ ticket: code, sex, mail: `p${who}.${visit}@x.org` }),
    ],
  ])('%s', async (_, cells) => {
    expect(findEntity(await visits(cells))).toBeUndefined();
  });

  it('in an amount that is mostly zero, though its other values each go with one income', async () => {
    const table = await made(2000, (random, row) => {
      const step = row > 0 && random.uniform() < 0.15 ? 1 + random.below(50) : 0;
      const income = step > 0 ? ['low', 'high'][step % 2] : pick(random, ['low', 'high']);
      return { gain: 137 * step, income: row === 0 ? '' : income, x: random.normal().toFixed(3) };
    });
    expect(findEntity(table)).toBeUndefined();
  });

  it('in birthdays that many people share by chance', async () => {
    const table = await made(3000, (random) => {
      const born = random.below(4000);
      return {
        birth_date: day(-born),
        band: `b${Math.floor(born / 1000)}`,
        sex: pick(random, ['m', 'f']),
        x: random.below(999),
      };
    });
    expect(findEntity(table)).toBeUndefined();
  });
});

it('takes a place that has each year once for a unit, and not for a person', async () => {
  const panel = await visits(({ code }, _, visit) => ({ county: code, year: 1981 + visit }));
  expect(findEntity(panel)).toBeUndefined();
  expect(findUnit(panel)).toMatchObject({ columns: ['county'], time: 'year', count: 60 });
  const survey = await visits(({ code }, _who, _visit, random) => ({
    county: code,
    year: 1981 + random.below(5),
  }));
  expect(findUnit(survey)).toBeUndefined();
});

it('orders by the file on request, and refuses a time that cannot order', async () => {
  const table = await visits(({ code, name }, _, visit) => ({ patient: code, name, week: visit }));
  expect(findEntity(table, 'patient', 'none')?.time).toBeUndefined();
  expect(() => findEntity(table, 'patient', 'name')).toThrow(/“name” has no numbers, dates or labels/);
  expect(() => findEntity(table, 'week', 'week')).toThrow(/cannot also order/);
});

it('takes the user’s word, and gives a row with a gap an entity of its own', async () => {
  const table = await made(8, (_, row) => ({
    site: 'ab'[row % 2],
    no: row < 6 ? row % 4 : '',
    none: '',
    x: row,
  }));
  expect([...findEntity(table, ['site', 'no'])!.ofRow]).toEqual([0, 1, 2, 3, 0, 1, 4, 5]);
  expect(findEntity(table, 'site', 'x')).toMatchObject({ count: 2, certainty: 'given', time: 'x' });
  expect(findEntity(await visits(({ code }) => ({ patient: code })), 'none')).toBeUndefined();
  expect(() => findEntity(table, ['none'])).toThrow(/“none” is empty/);
  expect(() => findEntity(table, 'nobody')).toThrow(/no column "nobody"/);
});

it('goes by an id that was given out twice, and not by a birth date with a weight', async () => {
  const cells = ({ born, sex }: Own, who: number, visit: number) => ({
    born,
    sex,
    weight: 5 + who + (visit % 3) / 10,
  });
  const table = await visits((own, who, visit) => ({
    animal_id: 500 + (who % 20 === 1 ? who - 1 : who),
    ...cells(own, who, visit),
  }));
  expect(findEntity(table)).toMatchObject({ columns: ['animal_id'], certainty: 'found' });
  expect(findEntity(await visits(cells))?.columns).toEqual(['born']);
});

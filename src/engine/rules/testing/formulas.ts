// Tables with one formula each. Their checks read the written text, and share nothing with the solver.
import { day, pick, type Maker } from '../../testing/tables';

export interface Planted {
  rule: string;
  make: Maker;
  obeys(row: Record<string, string>): boolean;
}

const near = (written: string, exact: number, within: number) =>
  Math.abs(Number(written) - exact) <= within + 1e-9;
const total = (texts: string[]) => texts.reduce((all, text) => all + Number(text), 0);
const inCents = (cents: number) => (cents / 100).toFixed(2);
const daysFrom = (from: string, to: string) => (Date.parse(to) - Date.parse(from)) / 864e5;
const years = (from: string, to: string) =>
  Number(to.slice(0, 4)) - Number(from.slice(0, 4)) - Number(to.slice(5) < from.slice(5));

function flags(names: string[], yes: string, no: string, weights: number[]): Planted {
  return {
    rule: `${names.join('+')}=1`,
    make: (random) => {
      const chosen = random.weighted(weights);
      return {
        member: pick(random, [yes, no]),
        ...Object.fromEntries(names.map((name, at) => [name, at === chosen ? yes : no])),
      };
    },
    obeys: (row) => names.filter((name) => row[name] === yes).length === 1,
  };
}

function shares(names: string[], whole: number, decimals: number): Planted {
  return {
    rule: `${names.join('+')}=${whole}`,
    make: (random) => {
      const parts = names.map((_, at) => (at + 1) * random.uniform() ** 2 + 0.01);
      const all = parts.reduce((a, b) => a + b);
      return Object.fromEntries(
        names.map((name, at) => [name, ((whole * parts[at]) / all).toFixed(decimals)]),
      );
    },
    obeys: (row) => {
      const parts = names.map((name) => row[name]);
      return (
        near(String(whole), total(parts), (names.length * 10 ** -decimals) / 2) &&
        parts.every((part) => Number(part) >= 0)
      );
    },
  };
}

export const PLANTED: Record<string, Planted> = {
  'flags of 0 and 1': flags(['bus', 'bike', 'car', 'ferry'], '1', '0', [6, 3, 9, 0.5]),
  'flags in an unknown language': flags(['kevät', 'kesä', 'syksy'], 'kyllä', 'ei', [1, 3, 1]),
  'shares in whole percent': shares(['sand', 'silt', 'clay', 'loam', 'peat'], 100, 0),
  'shares of one': shares(['red', 'green', 'blue'], 1, 3),
  'a total of rounded parts': {
    rule: 'all=coal+gas+wind',
    make: (random) => {
      const [coal, gas, wind] = [40, 25, 10].map((size) => size * random.uniform());
      return {
        coal: coal.toFixed(1),
        gas: gas.toFixed(1),
        wind: wind.toFixed(1),
        all: (coal + gas + wind).toFixed(1),
      };
    },
    obeys: ({ all, coal, gas, wind }) => near(all, total([coal, gas, wind]), 0.2),
  },
  'a BMI from unrounded pounds and inches': {
    rule: 'bmi=703*pounds/inches^2',
    make: (random) => {
      const [inches, bmi] = [66 + 4 * random.normal(), 19 + 14 * random.uniform()];
      return {
        inches: inches.toFixed(1),
        pounds: ((bmi * inches ** 2) / 703).toFixed(0),
        bmi: bmi.toFixed(1),
      };
    },
    obeys: ({ bmi, pounds, inches }) => near(bmi, (703 * Number(pounds)) / Number(inches) ** 2, 0.25),
  },
  'a speed from minutes': {
    rule: 'Tempo=60*Strecke/Minuten',
    make: (random) => {
      const [minutes, speed] = [5 + random.below(90), 10 + 20 * random.uniform()];
      const distance = ((speed * minutes) / 60).toFixed(1);
      return { Tempo: ((60 * Number(distance)) / minutes).toFixed(1), Strecke: distance, Minuten: minutes };
    },
    obeys: ({ Tempo, Strecke, Minuten }) => near(Tempo, (60 * Number(Strecke)) / Number(Minuten), 0.05),
  },
  'a unit price': {
    rule: 'each=paid/items',
    make: (random) => {
      const [items, paid] = [1 + random.below(12), (500 + random.below(20000)) / 100];
      return { items, paid: paid.toFixed(2), each: (paid / items).toFixed(2) };
    },
    obeys: ({ each, paid, items }) => near(each, Number(paid) / Number(items), 0.005),
  },
  'a unit price of whole sums': {
    rule: 'rate=fee/hours',
    make: (random) => {
      const [hours, fee] = [2 + random.below(30), 100 + random.below(900)];
      return { rate: (fee / hours).toFixed(2), fee, hours };
    },
    obeys: ({ rate, fee, hours }) => near(rate, Number(fee) / Number(hours), 0.005),
  },
  'a margin that is at times negative': {
    rule: 'margin=100*profit/sales',
    make: (random) => {
      const sales = 2000 + random.below(8000);
      const profit = Math.round(sales * (0.08 + 0.1 * random.normal()));
      return { sales, profit, margin: ((100 * profit) / sales).toFixed(1) };
    },
    obeys: ({ margin, profit, sales }) => near(margin, (100 * Number(profit)) / Number(sales), 0.05),
  },
  'a volume': {
    rule: 'litres=0.001*long*wide*deep',
    make: (random) => {
      const [long, wide, deep] = [0, 1, 2].map(() => 10 + random.below(70));
      return { long, wide, deep, litres: ((long * wide * deep) / 1000).toFixed(2) };
    },
    obeys: ({ litres, long, wide, deep }) =>
      near(litres, (Number(long) * Number(wide) * Number(deep)) / 1000, 0.006),
  },
  'a net price, its tax and their total': {
    rule: 'brutto=netto+mwst',
    make: (random) => {
      const net = 5000 + 50 * random.below(4000);
      const tax = Math.round((19 * net) / 100);
      return { netto: inCents(net), mwst: inCents(tax), brutto: inCents(net + tax) };
    },
    obeys: ({ netto, mwst, brutto }) =>
      near(brutto, total([netto, mwst]), 0) && near(mwst, 0.19 * Number(netto), 0.005),
  },
  'a shelf price, and the tax within it': {
    rule: 'tva=ttc-ht',
    make: (random) => {
      const gross = 99 + 100 * random.below(400);
      const net = Math.round(gross / 1.055);
      return { ht: inCents(net), ttc: inCents(gross), tva: inCents(gross - net) };
    },
    obeys: ({ ht, ttc, tva }) => near(ttc, total([ht, tva]), 0) && near(ht, Number(ttc) / 1.055, 0.005),
  },
  'a term of payment': {
    rule: 'due=billed+14 days',
    make: (random) => {
      const billed = random.below(900);
      return { billed: day(billed), due: day(billed + 14) };
    },
    obeys: ({ billed, due }) => daysFrom(billed, due) === 14,
  },
  'nights between two dates': {
    rule: 'out=in+days*1 day',
    make: (random) => {
      const [start, days] = [random.below(900), 1 + random.below(20)];
      return { in: day(start), days, out: day(start + days) };
    },
    obeys: (row) => daysFrom(row.in, row.out) === Number(row.days),
  },
  'years of service': {
    rule: 'service=years(hired,left)',
    make: (random) => {
      const start = -random.below(9000);
      const [hired, left] = [day(start), day(start + random.below(8000))];
      return { hired, left, service: years(hired, left) };
    },
    obeys: ({ service, hired, left }) => Number(service) === years(hired, left),
  },
  'an age on one day': {
    rule: 'edad=years(nacimiento,2023-06-30)',
    make: (random, row) => {
      const born = row < 2 ? ['1980-06-30', '1980-07-01'][row] : day(-random.below(25000));
      return { nacimiento: born, edad: years(born, '2023-06-30') };
    },
    obeys: ({ edad, nacimiento }) => Number(edad) === years(nacimiento, '2023-06-30'),
  },
};

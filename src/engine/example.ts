// A made-up table of hospital stays, for trying Lacuna without a file of one's own.
import { Random } from './core/random';
import { clamp } from './core/statistics';

const ROWS = 800;
const DAY_MS = 86_400_000;

const CITIES = [
  { city: 'Lyon', country: 'France', share: 5 },
  { city: 'Grenoble', country: 'France', share: 2 },
  { city: 'Geneva', country: 'Switzerland', share: 3 },
  { city: 'Lausanne', country: 'Switzerland', share: 1.5 },
  { city: 'Turin', country: 'Italy', share: 3 },
];

const WARDS = [
  { ward: 'Cardiology', age: 68, women: 0.4, nights: 5, rate: 420, share: 3 },
  { ward: 'Orthopaedics', age: 54, women: 0.5, nights: 4, rate: 360, share: 3 },
  { ward: 'Respiratory', age: 62, women: 0.45, nights: 7, rate: 310, share: 2 },
  { ward: 'Maternity', age: 31, women: 1, nights: 3, rate: 280, share: 1.5 },
];

/** The chance that a cell of each column was not written down. */
const GAP_RATES: Record<string, number> = {
  age: 0.07,
  ward: 0.07,
  smoker: 0.1,
  systolic_bp: 0.08,
  country: 0.04,
  discharged: 0.03,
  care_cost: 0.05,
};

function pick<Option extends { share: number }>(options: Option[], random: Random): Option {
  return options[random.weighted(options.map(({ share }) => share))];
}

const date = (day: number): string =>
  new Date(Date.UTC(2025, 0, 1) + day * DAY_MS).toISOString().slice(0, 10);

function stay(index: number, random: Random): Record<string, string> {
  const ward = pick(WARDS, random);
  const { city, country } = pick(CITIES, random);
  const age = clamp(ward.age + random.normal() * ward.age * 0.15, 18, 97);
  const woman = random.uniform() < ward.women;
  const smoker = random.uniform() < (ward.ward === 'Respiratory' ? 0.75 : 0.12);
  const height = (woman ? 164 : 178) + random.normal() * 5.5;
  const bodyMass = 22 * Math.exp(age * 0.0025 + random.normal() * 0.09);
  const admitted = random.below(350);
  const nights = Math.max(1, Math.round(ward.nights * Math.exp(random.normal() * 0.4)));
  const roomCost = Math.round(nights * ward.rate * (country === 'Switzerland' ? 1.6 : 1));
  const careCost = Math.round((600 + roomCost * 0.9) * Math.exp(random.normal() * 0.2));

  const cells: Record<string, string> = {
    stay_id: `S-${24_001 + index}`,
    age: age.toFixed(0),
    sex: woman ? 'F' : 'M',
    ward: ward.ward,
    smoker: smoker ? 'yes' : 'no',
    height_cm: height.toFixed(0),
    weight_kg: (bodyMass * (height / 100) ** 2).toFixed(1),
    systolic_bp: (62 + age * 0.6 + bodyMass * 1.3 + (smoker ? 7 : 0) + random.normal() * 6).toFixed(0),
    city,
    country,
    admitted: date(admitted),
    discharged: date(admitted + nights),
    room_cost: String(roomCost),
    care_cost: String(careCost),
    total_cost: String(roomCost + careCost),
  };
  for (const [name, rate] of Object.entries(GAP_RATES)) if (random.uniform() < rate) cells[name] = '';
  // Short stays often skip the scales, so these gaps are not random and tend to come together.
  if (random.uniform() < (nights <= 2 ? 0.35 : 0.08)) {
    cells.weight_kg = '';
    if (random.uniform() < 0.5) cells.height_cm = '';
  }
  return cells;
}

/** The same CSV text every time. No row describes a real person. */
export function exampleCsv(rows: number = ROWS): string {
  const random = new Random(2);
  const stays = Array.from({ length: rows }, (_, index) => stay(index, random));
  return [Object.keys(stays[0]), ...stays.map(Object.values)].map((cells) => `${cells.join(',')}\n`).join('');
}

// Tells whole numbers that name rows from those that measure them. A twin would hand real ones on.
import type { Request } from './request';
import { countDistinct, type Scan } from './survey';

/** "N° dossier" and "Número de socio", but also "número de habitantes". */
const STARTS_WITH_NUMBER = /^(?:[№#]|(?:n[°º.]|n[or]|nro|num|n[uú]mero|numéro|numer|номер)(?!\p{L}))/iu;
/** A run that starts above this is no run of years. */
const LAST_YEAR = 2200;
/** Measurements that should agree in this many pairs all differ once in 20,000 times. */
const CHANCE_REPEATS = 10;

export function areIds({ name, hint, position, sample }: Request, { values, known }: Scan): boolean {
  if (!sample.every((text) => /^\d+(\.0)?$/.test(text))) return false;
  if (hint === 'id') return countDistinct(values, 21) > Math.min(20, known * 0.95);
  const long =
    hint !== 'date' && sample.every((text) => text.length >= 9 && text.length === sample[0].length);
  let [least, most] = [Infinity, -Infinity];
  for (const value of values) {
    if (value < least) least = value;
    if (value > most) most = value;
  }
  const span = most - least + 1;
  const isRun =
    least <= 1 ? values.every((value, i) => value === least + i) : least > LAST_YEAR && span === known;
  const counts = position === 0 && !hint && known >= 30 && isRun;
  const isDense = known ** 2 / (2 * span) >= CHANCE_REPEATS;
  const isNamed = hint === 'serial' || (isDense && STARTS_WITH_NUMBER.test(name.trim()));
  return (isNamed || long || counts) && known >= 10 && countDistinct(values) === known;
}

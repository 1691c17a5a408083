import type { TextKind } from '../table';
import { shareOf } from '../tally';

/** What a column's name suggests. The cells have to bear it out. */
export type Hint =
  'id' | 'serial' | 'postcode' | 'phone' | 'person' | 'name' | 'role' | 'address' | 'remark' | 'date';

const ROLES =
  'customer|client|patient|employee|student|member|person|contact|user|author|owner|manager|doctor|physician|nurse|teacher|driver|passenger|guest|respondent|participant|applicant|agent|rep|salesperson|assignee|recipient|sender|mother|father|parent|spouse|holder|player';

const HINTS: [Hint, RegExp][] = [
  ['postcode', /\b(zip|zipcode|postcode|postal|plz|fips)\b/],
  ['phone', /\b(phone|telephone|tel|mobile|cellphone|fax|telefon|teléfono|téléphone)( (number|no|nr|\d))?$/],
  ['id', /(\b(id|uuid|guid|[pu]id|ssn|mrn|iban|passport)|\b(user|customer|patient|order)id)$|^id\b/],
  [
    'person',
    new RegExp(
      `\\b(first|last|full|given|family|middle|maiden|nick|sur|fore|vor|nach|[fl]|${ROLES}) ?name$|^(prénom|apellidos?)$`,
    ),
  ],
  ['name', /^(name|names|nom|nombre|nome|naam|имя|姓名|氏名)$/],
  ['role', new RegExp(`\\b(${ROLES}|by)$`)],
  ['address', /\b(address|addr|street|adresse|straße|strasse|dirección)( line)?( \d)?$/],
  ['remark', /\b(comments?|notes?|remarks?|description|desc|feedback|review|message|text|summary)( \d+)?$/],
  ['date', /\b(date|datum|fecha|time|timestamp|ts|epoch|dob|day|created|updated|at)\b/],
  [
    'serial',
    /(\b(no|nr|num|number|key|code|account|acct|index|idx|row|rownames|serial|ref|record|order|unnamed 0|folio|matr[ií]cul[ae]|c[oó]digo|codice|kod)|nummer|[ns]nr|numéro|n[uú]mero|номер|код|番号|编号|번호|^)$/,
  ],
];

/** A heading as lower-case words: `windDir_2` is `wind dir 2`. */
export const wordsOf = (name: string): string =>
  name
    .slice(-200)
    .replace(/(?<=\p{Ll})(?=\p{Lu})|(?<=\p{L})(?=\d)/gu, ' ')
    .replace(/[^\p{L}\d]+/gu, ' ')
    .trim()
    .toLowerCase();

export function hintOf(name: string): Hint | undefined {
  const words = wordsOf(name);
  return HINTS.find(([, pattern]) => pattern.test(words))?.[0];
}

const isEmail = (text: string): boolean => /[^\s@]@[^\s@.]+\.[^\s@]/.test(text.slice(0, 300));
const isFullName = (text: string): boolean =>
  text.length < 100 &&
  /^\p{Lu}[\p{L}\p{M}'’.-]*,?( [\p{L}\p{M}'’.,()"-]+)* ["(]*\p{Lu}[\p{L}\p{M}'’.)"-]*$/u.test(text);
const isStreet = (text: string): boolean =>
  text.length < 200 &&
  /^\d+\w? .*\b(st|street|ave|avenue|rd|road|lane|ln|drive|dr|blvd|way|court|ct)\b|(straße|str\.|weg) \d/i.test(
    text,
  );

export function isPhone(text: string, hinted: boolean): boolean {
  if (!/^\+?[\d ()./-]{7,22}( ?(x|ext\.?) ?\d+)?$/.test(text) || text.replace(/\D/g, '').length < 7)
    return false;
  return (
    hinted || /^(\+\d[\d ()-]{8}|\(\d{2,5}\)|\d{3}[-. ]\d{3}[-.]\d{4}|0\d{1,4}[ /]\d{2,} ?\d{2})/.test(text)
  );
}

export interface Profile {
  hint?: Hint;
  /** Distinct texts, trimmed. */
  sample: string[];
  distinct: number;
  known: number;
}

/** Tells labels from ids and text. A wrong "category" would copy personal data, so doubt goes the other way. */
export function classifyText({ hint, sample, distinct, known }: Profile): 'category' | 'id' | TextKind {
  const most = (test: (text: string) => boolean): boolean => shareOf(sample, test) > 0.6;
  const words = sample.reduce((sum, text) => sum + text.split(/\s+/).length, 0) / sample.length;
  const unique = distinct > known * 0.95;
  const varied = distinct > known / 2 && distinct > 20;

  if (shareOf(sample, isEmail) > 0.3) return words > 4 ? 'free text' : 'email';
  if (most((text) => isPhone(text, hint === 'phone'))) return 'phone';
  if (hint === 'postcode') return 'category';
  if (hint === 'id' && words < 3 && (unique || distinct > 20)) return 'id';
  if (hint === 'person' && most((text) => /\p{L}/u.test(text))) return 'name';
  if (hint === 'name' && (distinct > 10 || distinct > known / 3 || most(isFullName))) return 'name';
  if (hint === 'role' && most(isFullName) && (distinct > 5 || unique)) return 'name';
  if (most(isStreet) || (hint === 'address' && (varied || most((text) => /\d/.test(text))))) return 'address';
  if (hint === 'remark' && (words >= 3 || varied) && (distinct > 5 || unique)) return 'free text';
  if (words >= 6 && (distinct > 50 || distinct > known / 2)) return 'free text';

  if ((varied || (unique && known >= 4)) && most(isFullName)) return 'name';
  if (!varied && !(unique && known >= 8)) return 'category';
  if (words >= 3) return 'free text';
  return unique && words < 1.1 && most((text) => /\d/.test(text)) ? 'id' : 'code';
}

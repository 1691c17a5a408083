// Reading takes a column for text when its cells are nearly all different. Names that repeat, as in a table
// of orders, are read as categories, and phone numbers without punctuation as numbers. A twin copies neither.
import type { Column, TextKind } from '../../table/table';
import { shareOf } from '../../table/tally';
import { meaningOf, namePartOf, namesProfession, plainWordsOf, wordsOf } from './headings';
import { isGivenName, TITLE } from './names';

const PERSON =
  '(customer|client|patient|employee|person|user|member|student|teacher|passenger|contact|owner|driver|' +
  'author|doctor|physician|nurse|manager|agent|guest|player|applicant|recipient|sender|participant|salesperson)';
const OWN_NAME = new RegExp(
  `(^| )((first|last|full|given|family|middle|maiden|nick|${PERSON}) ?name|surname|forename|vorname|nachname|apellido|prénom)s?$`,
);
const MAY_BE_NAME = new RegExp(`^(name|nom|nombre|nome|${PERSON})$`);
const PHONE =
  /(^| )((tele|cell)?phone|t[eé]l[eé](fon[oe]?|foon|phone)|t[eé]l|mobile?|m[oó]vil|cell?ulare?|portable|handy|gsm|komórka|fax|телефон|電話|电话)( ?(number|nummer|no|nr|番号))?( \d)?$/;
const PERSONAL_NUMBER =
  /(^| )(ssn|iban|(passport|social security|national insurance|credit card|card)( (number|no))|passport)$/;
const ADDRESS = /(^| )(address|street address|adresse)( line)?( \d)?$/;

const EMAIL_SHAPE = /^[^\s@]+@[^\s@]+\.\w{2,}$/;
const PHONE_SHAPE = /^(\+\d[\d ().-]{7,}|\(?\d{3}\)?[ .-]\d{3}[ .-]\d{4})$/;
const NAME_SHAPE = /^\p{Lu}[\p{L}'’.-]*,?( \p{L}[\p{L}'’.-]*){0,3}$/u;
/** Under "doctor", these are kinds of doctor or answers, and nobody's surname. */
const NO_SURNAME =
  /(ist|ian|og[eyo]|ogue|ics|arzt|surgeon)$|^(yes|no|ja|nein|oui|non|always|never|good|poor)$/i;
const LEAST_SURNAMES = 3;
const manyDigits = (text: string): boolean => text.replace(/\D/g, '').length >= 6;

const isTitled = (text: string): boolean => TITLE.test(text) && NAME_SHAPE.test(text.replace(TITLE, ''));
const isFullName = (text: string): boolean => text.includes(' ') && NAME_SHAPE.test(text);
/** "Dupont, Léa" and "DUPONT Léa" put the family name first. */
const LEADING_FAMILY_NAME = /^(?:[^,]+,|\p{Lu}{2,}(?= \p{Lu}\p{Ll})) /u;
const hasGivenName = (text: string): boolean =>
  isFullName(text) && isGivenName(plainWordsOf(text.replace(LEADING_FAMILY_NAME, '')).split(' ')[0]);

/** Whether a label names someone or tells how to reach them, as a note that was typed among labels may. */
export const mentionsSomeone = (label: string): boolean =>
  /[^\s@]@[^\s@.]+\.\w|\b(Dra?|Prof|Mrs?|Ms|Herr|Frau|Mme|Mlle|Sra|Dott|Dhr|Mevr)\.? (med\. )?\p{Lu}\p{Ll}|\p{L}.* (\+|0)\d(\d[ -]?){8}/u.test(
    label.slice(0, 500),
  );

export function knownTexts(column: Column, most: number = Infinity): string[] {
  const texts: string[] = [];
  for (let row = 0; row < column.rows && texts.length < most; row++) {
    if (!column.isGap(row)) texts.push(column.text(row).trim());
  }
  return texts;
}

const holdsSurnames = ({ levels, kind }: Column): boolean =>
  kind !== 'ordinal' &&
  levels.length >= LEAST_SURNAMES &&
  shareOf(levels, (label) => NAME_SHAPE.test(label) && !NO_SURNAME.test(label)) > 0.75;

/** What personal detail a column of categories or numbers holds, if any. */
export function personalKind(column: Column): TextKind | undefined {
  if (column.type !== 'category' && column.type !== 'number') return undefined;
  const texts = column.type === 'category' ? column.levels.slice(0, 200) : knownTexts(column, 200);
  const mostly = (test: (text: string) => boolean): boolean => texts.filter(test).length > texts.length / 2;
  const header = wordsOf(column.name);

  if (mostly((text) => EMAIL_SHAPE.test(text))) return 'email';
  if (PHONE.test(header) && mostly(manyDigits)) return 'phone';
  if (PERSONAL_NUMBER.test(header) && mostly(manyDigits)) return 'code';
  if (column.type === 'number') return undefined;
  if (mostly((text) => PHONE_SHAPE.test(text))) return 'phone';
  const meaning = meaningOf(column.name);
  if ((ADDRESS.test(header) || meaning === 'address') && mostly((text) => /\d/.test(text))) return 'address';
  if (OWN_NAME.test(header) || mostly(isTitled)) return 'name';
  if (namePartOf(column.name) && meaning !== 'thing') return 'name';
  if (namesProfession(column.name) && holdsSurnames(column)) return 'name';
  if (
    meaning !== 'thing' &&
    mostly(isFullName) &&
    texts.filter(hasGivenName).length >= Math.max(2, texts.length / 4)
  )
    return 'name';
  // "Passenger" may hold Adult and Child, so a header that only may mean a person needs more.
  const hasNames =
    mostly(isFullName) ||
    (header === 'name' && texts.length >= 10 && mostly((text) => NAME_SHAPE.test(text)));
  const mayBeName = MAY_BE_NAME.test(header) || ['subject', 'third party', 'name'].includes(meaning ?? '');
  // "First Owner" under "owner" is a kind of owner.
  const areKinds = mostly((text) => wordsOf(text).endsWith(` ${header}`));
  return mayBeName && hasNames && !areKinds ? 'name' : undefined;
}

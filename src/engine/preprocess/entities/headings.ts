// What a heading says of its column, in the languages that tables commonly come in. The cells have to bear it out.

/**
 * `subject` is whom the row is about, and `third party` someone else, such as their doctor. A `thing` groups
 * rows without being anybody's. `birth`, `age`, `sex` and `postcode` are what an outsider knows of a person, and
 * a `trait` is something else that only people have, such as a salary or a home.
 */
export type Meaning =
  | 'subject'
  | 'third party'
  | 'name'
  | 'id'
  | 'thing'
  | 'birth'
  | 'age'
  | 'sex'
  | 'postcode'
  | 'address'
  | 'trait'
  | 'time';

const anyOf = (words: string): string => `(?:${words.trim().split(/\s+/).join('|').replaceAll('_', ' ?')})`;

const SUBJECT = anyOf(`
  patient pat pt subject subj usubj participant respondent resp person individual customer cust client user member
  employee emp worker student pupil child guest donor applicant visitor subscriber borrower cardholder policyholder
  resident tenant voter player athlete driver passenger buyer shopper beneficiary candidate learner household hh
  account acct konto compte cuenta
  kunde kundin proband teilnehmer mitarbeiter schuler mitglied nutzer benutzer versicherte befragte haushalt
  paciente cliente usuario empleado alumno aluno estudiante participante sujeto persona pessoa utente socio hogar
  paziente soggetto dipendente studente sujet personne individu utilisateur salarie eleve etudiant adherent menage
  klant deelnemer persoon gebruiker medewerker leerling kund deltagare asiakas potilas pacjent klient uczestnik
  eigentumer besitzer proprietaire propietario proprietario eigenaar wlasciciel владелец
  mieter kaufer gast locataire acheteur inquilino comprador huesped ospite huurder
  pracownik pacient zakaznik hasta musteri pasien pelanggan
  пациент клиент участник сотрудник пользователь 患者 病人 顧客 顾客 客户 用户 会員 会员 被験者 社員 员工 学生 환자 고객 회원`);
/** These are always people, whereas a provider may be a firm and a contact a way to get in touch. */
const PROFESSION = anyOf(`
  doctor dr gp physician surgeon nurse clinician therapist midwife teacher tutor supervisor salesperson interviewer
  arzt arztin hausarzt lehrer betreuer vorgesetzter medecin praticien enseignant medico enfermera profesor
  huisarts lakare lekarz врач 医師 医生 担当者`);
const THIRD_PARTY = anyOf(`
  ${PROFESSION} consultant provider carer manager agent rep seller officer advis[eo]r assignee reviewer rater operator
  kin spouse partner guardian mother father parent contact by berater conseiller responsable vendedor medicus arts`);
const ID = anyOf(`
  id ids no nr num number code key ref uid uuid guid identifier nummer kennung numero codigo codice cod n
  identifiant matricule kod numer номер код 番号 编号 号 번호`);
const OWN_NUMBER = anyOf(`
  mrn ssn nhs_(?:no|number) nino bsn cpf dni nif pesel pid personnummer personalnummer matricule matrikelnummer
  codice_fiscale user_name login`);
const NAME = anyOf(
  'name nom nombre nome naam namn navn nimi nazwisko cognome apellidos? adi?\\s?soyadi? имя фио фамилия 姓名 氏名 名前 이름',
);
const GIVEN = anyOf(`
  (?:first|given|fore|vor|voor|for)_${NAME} fname prenom imie имя 名`);
const FAMILY = anyOf(`
  (?:last|family|familien|sur|nach|achter|efter)_${NAME} lname apellidos? cognome sobrenome nazwisko фамилия 姓`);
const TRAIT = anyOf(`
  salary wages? income earnings pension bmi home residence marital gehalt lohn einkommen wohnort salaire revenu
  salario sueldo ingresos? renda stipendio reddito salaris inkomen pensja зарплата 年収 工资`);
/** People may be numbered from 1 in each of these. */
const SITE = anyOf(`
  site cent(?:er|re|ro) zentrum hospital clinic klinik ward school schule ecole escuela class klasse branch filiale
  study studie cohort village`);
const PLACE = anyOf(`
  country nation land bundesland pays pais paese state estado province provincia region county kreis landkreis canton
  district city town stadt ort ville ciudad cidade zone area location station airport iso\\w*`);
const THING = anyOf(`
  ${SITE} ${PLACE}
  products? item sku article artikel\\w* produ[ck]t\\w* produit produto prodotto articulo ware material part model brand
  isbn ean upc movie film book song track course kurs category categor\\w+ kategorie type group gruppe segment
  plan tariff? campaign promo\\w* department dept departe?ament[eo]? departement abteilung\\w* afdeling reparto service
  division team unit office warehouse supplier vendor
  route flight currency language species variety drug medication diagnos\\w+ icd\\d* cpt
  procedure occupation job industry sector row column stratum strata cluster batch lot status error товар отдел 商品 产品 部門 部署 部门`);
const TIME = anyOf(`
  time t date day days week wk month quarter year yr hour hr minute visit wave period round session cycle occasion
  trial step seq sequence timepoint timestamp zeit datum tag woche monat jahr stunde besuch welle visite jour
  semaine mois annee heure vague temps fecha dia semana mes ano hora visita tiempo ola data giorno mese anno tempo
  dag maand jaar rok год дата день месяц 年 年度 月 日 日付 日期`);

const word = (pattern: string): RegExp => new RegExp(`(?:^| )${pattern}(?: |$)`, 'u');
/** "patient", "patient id", "Patientennummer", "id del paciente"; but not "patients" or "patient age". */
const naming = (who: string): RegExp =>
  new RegExp(
    `(?:^| )${who}(?:(?:e?n|s)? ?(?:${ID}|${NAME}))?$|^(?:${ID}|${NAME}) ?(?:d[aeiou]l? )?${who}$`,
    'u',
  );

const AFTER_OTHER_WORDS = new RegExp(`^(?!(?:${ID}|${NAME}) ).* ${SUBJECT}$`, 'u');

const MEANINGS: [Meaning, RegExp][] = [
  [
    'birth',
    /\b(dob|born|birth ?(date|day|year)|(date|year) of birth|yob|geb)\b|geburts(dat|tag|jahr)|geboorte|naissance|nacimiento|nascimento|nascita|fodelse|fodselsda|syntymaaika|urodzenia|narozeni|szuletesi (dat|ido)|nasterii|dogum (tarihi|yili)|tanggal lahir|ngay sinh|рождения|народження|생년월일|生年月日|出生日期/u,
  ],
  [
    'postcode',
    /\b(zip|zipcode|post ?code|postal|plz|postleitzahl|postnummer|postnr|eircode|pocztowy)\b|^(cep|cap|cp)$|индекс|郵便番号|邮编/u,
  ],
  [
    'address',
    /\b(address|street|adresse?|anschrift|stra(ss|ß)e|direccion|domicilio|endereco|indirizzo|adres)( line)?( \d)?$|адрес|住所|地址/u,
  ],
  [
    'sex',
    word(anyOf('sex gender geschlecht sexe sexo genero sesso geslacht kon plec cinsiyet пол 性別 性别 성별')),
  ],
  ['age', word(anyOf('age alter edad idade eta leeftijd alder wiek возраст 年齢 年龄'))],
  ['subject', new RegExp(`${naming(SUBJECT).source}|(?:^| )${OWN_NUMBER}$`, 'u')],
  ['third party', naming(THIRD_PARTY)],
  ['thing', new RegExp(`(?:^| )${THING}(?:s?${ID})?(?: |$)`, 'u')],
  ['name', new RegExp(`^(?:full ?)?${NAME}(?: completo?)?$`, 'u')],
  ['time', word(TIME)],
  ['id', new RegExp(`(?:^| )(?:id|uid|uuid|guid|identifier|identifiant|kennung|pseudonym)(?: |$)`, 'u')],
  ['trait', word(TRAIT)],
];

const PARTS = { given: word(GIVEN), family: word(FAMILY) };
const [AT_SITE, AT_PLACE, OF_PROFESSION] = [SITE, PLACE, PROFESSION].map(naming);
/** Unicode takes these for letters of their own, and not for letters with accents. */
const STROKED: Record<string, string> = { ł: 'l', ø: 'o', đ: 'd', ı: 'i' };

/** "homePhone" and "HOME_PHONE" give "home phone". */
export const wordsOf = (name: string): string =>
  name
    .replace(/(\p{Ll})(\p{Lu}|\d)/gu, '$1 $2')
    .replace(/[^\p{L}\d]+/gu, ' ')
    .trim()
    .toLowerCase();

export const plainWordsOf = (heading: string): string =>
  wordsOf(heading.slice(-200).normalize())
    .normalize('NFD')
    .replace(/(?<=[a-z])\p{M}+/gu, '')
    .replace(/[łøđı]/g, (letter) => STROKED[letter])
    .normalize();

export type NamePart = keyof typeof PARTS;

/** Undefined for a whole name, as in "first and last name". */
export function namePartOf(heading: string): NamePart | undefined {
  const words = plainWordsOf(heading);
  if (/ (and|und|et|y|e|i|en) /.test(words)) return undefined;
  return (['given', 'family'] as const).find((part) => PARTS[part].test(words));
}

export const namesSite = (heading: string): boolean => AT_SITE.test(plainWordsOf(heading));
export const namesPlace = (heading: string): boolean =>
  namesSite(heading) || AT_PLACE.test(plainWordsOf(heading));
export const namesProfession = (heading: string): boolean => OF_PROFESSION.test(plainWordsOf(heading));

export function meaningOf(heading: string): Meaning | undefined {
  // A doctor's first name is a doctor's name.
  const words = plainWordsOf(heading).replace(PARTS.given, ' name ').replace(PARTS.family, ' name ').trim();
  const meaning = MEANINGS.find(([, pattern]) => pattern.test(words))?.[0];
  // "Cost per patient" and "total emp" are amounts.
  if (meaning === 'subject' && AFTER_OTHER_WORDS.test(words)) return undefined;
  // A visit's id is no time.
  return meaning === 'time' && /\bid$/.test(words) ? 'id' : meaning;
}

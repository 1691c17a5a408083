// Which rules are in force for a job, and what is reported of them.
import { InputError } from '../core/errors';
import type { Frame } from '../core/frame';
import { type Control, Progress } from '../core/progress';
import { count, named, quoted } from '../core/words';
import { encode, type Encoded } from '../preprocess/encode';
import { withCensoring } from '../rules/censoring';
import { tally } from '../rules/check';
import { findContradiction } from '../rules/contradiction';
import { findRules } from '../rules/find';
import { holds, type Finding } from '../rules/find/choose';
import { sampleOf } from '../rules/find/sample';
import { findNotApplicable } from '../rules/not-applicable';
import { parseRule, parseSkip } from '../rules/parse';
import { allowForRounding } from '../rules/rounding';
import { isFormula, putInWords, spell, variablesOf, type Rule } from '../rules/rule';
import type { Table } from '../table/table';
import type { EnforcedRule, ProposedRule, RuleOptions, RuleReport } from './types';

export interface Entry extends Finding {
  origin: EnforcedRule['origin'];
}

export function reportRule({ rule, checked, broken }: Finding, encoded: Encoded): RuleReport {
  return {
    text: spell(rule, encoded),
    meaning: putInWords(rule, encoded),
    columns: variablesOf(rule).map((variable) => encoded.columns[variable]),
    checked,
    exceptions: broken,
    ...(rule.kind === 'skip' && { leavesEmpty: true }),
  };
}

function readRule(text: string, encoded: Encoded, parse: typeof parseRule = parseRule): Finding {
  const typed = parse(text, encoded);
  const rule = withCensoring(isFormula(typed) ? allowForRounding(typed, sampleOf(encoded)) : typed, encoded);
  return { rule, ...tally(rule, encoded.frame, encoded.grids) };
}

/** The rules that the table obeys. Some are enforced only if they are given to a job. */
export async function proposeRules(table: Table, control: Control = {}): Promise<ProposedRule[]> {
  const encoded = encode(table);
  const findings = await findRules(encoded, Progress.start(control).named('Looking for rules'));
  return findings.map((finding) => ({
    ...reportRule(finding, encoded),
    byDefault: holds(finding),
    ...(finding.doubt && { doubt: finding.doubt }),
  }));
}

export function checkRule(table: Table, text: string): RuleReport {
  const encoded = encode(table);
  return reportRule(readRule(text, encoded), encoded);
}

/** For each column, how many of its gaps the skip patterns among these rules leave empty. */
export const countNotApplicable = (table: Table, texts: readonly string[]): number[] =>
  findNotApplicable(table, texts).map(({ length }) => length);

/** The same for `total=a+b` and `total = b + a`. */
function identity(rule: Rule): string {
  const variables = variablesOf(rule);
  if (isFormula(rule) || rule.kind === 'one of') return `formula ${variables.sort((a, b) => a - b).join()}`;
  if (rule.kind === 'key') variables.sort((a, b) => a - b);
  if (rule.kind === 'pairing')
    return rule.sides
      .map(({ variable, level }) => `${variable}=${level}`)
      .sort()
      .join();
  return `${rule.kind} ${variables.join()}`;
}

/** Whether the user has ruled on the found rule's result, or on the order of its columns. */
function overrules(given: Rule, found: Rule): boolean {
  if (
    'result' in given &&
    'result' in found &&
    given.result === found.result &&
    (given.kind === 'elapsed') === (found.kind === 'elapsed')
  )
    return true;
  if (given.kind === 'order' && found.kind === 'order' && given.low === found.high)
    return given.high === found.low;
  return identity(given) === identity(found);
}

function readGiven(encoded: Encoded, { rules = [], leaveEmpty = [] }: RuleOptions): Entry[] {
  const findings = [
    ...[...new Set(rules)].map((text) => readRule(text, encoded)),
    ...[...new Set(leaveEmpty)].map((text) => readRule(text, encoded, parseSkip)),
  ];
  const clash = findContradiction(
    findings.map(({ rule }) => rule),
    encoded,
  );
  if (clash.length > 0) {
    const texts = named(clash.map((rule) => spell(rule, encoded)));
    throw new InputError(`The rules ${texts} contradict each other: no row can obey them all.`);
  }
  return findings.map((finding) => ({ ...finding, origin: 'given' }));
}

/** The user's word counts for more than a rule that was only found. */
function withoutClashes(
  given: Entry[],
  found: Entry[],
  encoded: Encoded,
  warn: (message: string) => void,
): Entry[] {
  const clash = given.length
    ? findContradiction(
        [...given, ...found].map(({ rule }) => rule),
        encoded,
      )
    : [];
  const dropped = found.findLast(({ rule }) => clash.includes(rule));
  if (!dropped) return [...given, ...found];
  warn(
    `The table obeys ${quoted(spell(dropped.rule, encoded))}, which is not enforced, since it contradicts the given rules.`,
  );
  return withoutClashes(
    given,
    found.filter((entry) => entry !== dropped),
    encoded,
    warn,
  );
}

export async function chooseRules(
  encoded: Encoded,
  options: RuleOptions,
  progress: Progress,
  warn: (message: string) => void,
): Promise<Entry[]> {
  const { skipRules = [], findRules: search = true, fillAll = false } = options;
  const given = readGiven(encoded, options);
  for (const { rule, broken, checked } of given) {
    if (broken > 0)
      warn(
        `The table itself breaks ${quoted(spell(rule, encoded))} in ${count(broken, 'row')} of ${count(checked)}.`,
      );
  }
  if (!search) return given;

  const findings = await findRules(encoded, progress);
  const texts = findings.map(({ rule }) => spell(rule, encoded));
  // A twin models fewer columns than the table has, so a proposed rule may be one that it cannot read.
  const everything = encode(encoded.table);
  const skipped = new Set(
    skipRules.filter((text) => !texts.includes(text)).map((text) => identity(parseRule(text, everything))),
  );
  const isSkipped = (text: string): boolean =>
    skipRules.includes(text) || (skipped.size > 0 && skipped.has(identity(parseRule(text, everything))));
  const isWanted = ({ rule }: Finding, index: number): boolean =>
    !isSkipped(texts[index]) && !given.some((entry) => overrules(entry.rule, rule));
  const found = findings.filter(
    (finding, index) =>
      holds(finding) && isWanted(finding, index) && !(fillAll && finding.rule.kind === 'skip'),
  );
  return withoutClashes(
    given,
    found.map((finding) => ({ ...finding, origin: 'found' })),
    encoded,
    warn,
  );
}

/** Counts afresh in the result, without trusting the solver. */
export function reportRules(entries: readonly Entry[], encoded: Encoded, result: Frame): EnforcedRule[] {
  return entries.map((entry) => ({
    ...reportRule(entry, encoded),
    origin: entry.origin,
    violations: tally(entry.rule, result, encoded.grids).broken,
  }));
}

// The evidence about several tables: first how they hang together, and then each by itself, folded.
import type { Verdict } from '../../core/verdict';
import { amount, count, named, percent, quoted } from '../../core/words';
import type { LinkedEvidence, TableEvidence, UnitEvidence } from '../../evaluate/linked/types';
import { describeRelations } from '../../evaluate/linked/relations';
import { telling, worstOf } from '../../evaluate/synthesis/grading';
import { wholePrivacyConcerns } from '../../evaluate/synthesis/whole-people';
import { judgedSection } from '../agreement';
import {
  badgeOf,
  charts,
  judged,
  list,
  pairedBars,
  table,
  text,
  type Block,
  type Judgement,
  type Section,
} from '../page';
import { error, score } from '../spelling';
import { summarySection, synthesisSections } from '../synthesis-sections';
import { detectionOfPeople, wholePrivacyFigures } from '../trajectory-sections';

const MOST_RELATIONS = 12;

const worstAmong = (verdicts: Verdict[]): Judgement =>
  badgeOf({ grade: worstOf(verdicts.map(({ grade }) => grade)), text: '' });

function linkSection({ links }: LinkedEvidence): Section {
  const keys = links.map(({ orphans, repeatedKeys }): Verdict =>
    orphans.made + repeatedKeys > 0
      ? { grade: 'poor', text: 'Some keys find no parent, or several.' }
      : { grade: 'good', text: 'Every key finds its parent.' },
  );
  const blocks = [
    ...table(
      'An orphan is a row whose key its parent table lacks.',
      ['Link', 'Real orphans', 'Twin’s orphans', 'Verdict'],
      links.map(({ text: link, orphans }, at) => [
        link,
        count(orphans.real),
        count(orphans.made),
        judged(keys[at]),
      ]),
    ),
    ...table(
      'Children a parent, on average. The error is how far the two spreads are apart, from 0 to 1.',
      ['Children', 'Real', 'Twin', 'Error', 'By chance', 'Verdict'],
      links.map(({ child, parent, means, counts }) => [
        `${child} of ${parent}`,
        amount(means.real),
        amount(means.made),
        error(counts.value),
        error(counts.fresh),
        judged(counts.verdict),
      ]),
    ),
    ...charts(
      'small',
      links.flatMap(({ child, parent, histogram }) =>
        histogram
          ? pairedBars(`Rows in ${child} for a row of ${parent}`, histogram, { real: 'Real', made: 'Twin' })
          : [],
      ),
    ),
  ];
  const verdict = worstAmong([...keys, ...links.map(({ counts }) => counts.verdict)]);
  return { id: 'links', title: 'Keys and counts of children', verdict, blocks };
}

function acrossSection({ orders, relations }: LinkedEvidence): Section {
  const title = 'Orders and relations across tables';
  if (orders.length + relations.length === 0)
    return {
      id: 'across',
      title,
      blocks: [text('The real tables show no firm order or relation that could be lost.')],
    };
  const blocks = [
    ...table(
      'The orders that the real tables keep, and the share of people with a row that breaks one.',
      ['Order', 'Real', 'Twin', 'Verdict'],
      orders.map(({ earlier, later, value, fresh, verdict }) => [
        `${earlier} ≤ ${later}`,
        percent(fresh),
        percent(value),
        judged(verdict),
      ]),
    ),
    ...relations.flatMap(({ table: name, value, pairs }) =>
      table(
        `Through ${quoted(name)}, the twin has ${percent(Math.max(0, value))} of the strength of ${count(pairs.length, 'firm relation')}: Spearman’s r for two numbers, else Cramér’s V. The most changed come first.`,
        ['Relation', 'Real', 'Twin', 'Verdict'],
        pairs
          .slice(0, MOST_RELATIONS)
          .map(({ names, real, made, verdict }) => [
            names.join(' with '),
            score(real),
            score(made),
            judged(verdict),
          ]),
      ),
    ),
  ];
  const reasons = relations.filter(({ verdict }) => verdict.grade !== 'good').map(describeRelations);
  const verdict = worstAmong([...orders, ...relations].map((own) => own.verdict));
  return judgedSection({ id: 'across', title, blocks }, { verdict, reasons });
}

function unitSection(
  { table: name, below, detection, privacy, faults }: UnitEvidence,
  place: number,
): Section {
  const blocks: Block[] = [
    text(`A person is a row of ${quoted(name)} with all its rows in ${named(below)}.`),
    { kind: 'figures', figures: [...wholePrivacyFigures(privacy), ...detectionOfPeople(detection)] },
  ];
  const grade = worstOf([
    faults.length > 0 ? 'poor' : 'good',
    telling(detection)?.verdict.grade ?? 'good',
    privacy.membership?.verdict.grade ?? 'unknown',
    ...wholePrivacyConcerns(privacy).map((own) => own.grade),
  ]);
  const reasons = faults.map((fault) => fault.text);
  return judgedSection(
    { id: `unit-${place}`, title: `Whole people: ${name}`, blocks },
    { verdict: { grade, text: '' }, reasons },
  );
}

function tableSection({ name, rows, evidence, whyNot }: TableEvidence, place: number): Section {
  const size = `${count(rows.real, 'real row')}, and ${count(rows.synthetic)} in the twin.`;
  const section = {
    id: `table-${place}`,
    title: `Table: ${name}`,
    blocks: [text(`${size} ${whyNot ?? ''}`.trim())],
  };
  if (!evidence) return section;
  const parts = synthesisSections(evidence).filter(({ id }) => id !== 'summary' && id !== 'limits');
  const blocks = [...summarySection(evidence).blocks, ...section.blocks];
  return { ...section, verdict: judged(evidence.verdict), blocks, parts };
}

export function linkedSections(evidence: LinkedEvidence): Section[] {
  const limits = evidence.tables.find((own) => own.evidence)?.evidence?.privacy.limits ?? [];
  return [
    summarySection(evidence),
    ...(evidence.links.length > 0 ? [linkSection(evidence), acrossSection(evidence)] : []),
    ...evidence.units.map(unitSection),
    ...evidence.tables.map(tableSection),
    { id: 'basis', title: 'What the figures rest on', blocks: list('plain', evidence.notes) },
    { id: 'limits', title: 'What the privacy figures do not prove', blocks: list('plain', limits) },
  ];
}

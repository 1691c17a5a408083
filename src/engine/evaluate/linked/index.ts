// Gathers the evidence about a twin of several tables.
import { InputError } from '../../core/errors';
import { Progress, type Control } from '../../core/progress';
import { Random } from '../../core/random';
import { count, named, quoted } from '../../core/words';
import type { LinkedTwin } from '../../linked';
import type { Table } from '../../table';
import { examineSubject, type EvidenceOptions } from '../synthesis/examine';
import type { FewParents } from '../synthesis/few-parents';
import { findLeaks } from '../synthesis/quick-check';
import { remedyFor } from '../synthesis/remedies';
import { drawAgain, DRAWING_AGAIN } from '../synthesis/second-draw';
import { fewParentsOf, gatherFamily, type Family, type Judged, type Member } from './family';
import { checkLink } from './links';
import { checkOrders } from './orders';
import { compareRelations } from './relations';
import type { LinkedEvidence, RelationsEvidence, TableEvidence, UnitEvidence } from './types';
import { hangingFrom, judgeUnit } from './units';
import { conclude, locate, type Advice } from './verdict';

export type { LinkedEvidence };

export type LinkedEvidenceOptions = Control & Pick<EvidenceOptions, 'seed' | 'showRows' | 'showTrajectories'>;

type Leaks = (Advice & { name: string })[];

/** The same real tables, with other rows of the twin's generator. */
async function secondFamily(
  { schema, tables, summary, generator, runtime }: Judged & Partial<LinkedTwin>,
  { signal }: Control,
  progress: Progress,
): Promise<Family | undefined> {
  const top = tables.find(({ name }) => name === generator?.about.top);
  if (!top || !summary || !generator || !runtime) return undefined;
  const second = await drawAgain(
    { rows: top.table.rows, heldBack: top.heldBackRows.length, seed: summary.seed },
    (size) => generator.sample({ ...size, runtime, signal }),
    progress,
  );
  return (
    second && gatherFamily({ schema, tables: tables.map((own, at) => ({ ...own, ...second.tables[at] })) })
  );
}

/** A table of keys and names alone can still leak them. */
async function examineTable(
  { name, own, subject }: Member,
  { fewParents, secondDraw }: { fewParents?: FewParents; secondDraw?: Table },
  { seed, showRows, showTrajectories }: LinkedEvidenceOptions,
  progress: Progress,
): Promise<{ table: TableEvidence; leaks: Leaks }> {
  const rows = { real: own.source.rows, synthetic: own.table.rows };
  const table = { name, isPublic: own.isPublic, rows, evidence: null };
  if (!subject) return { table: { ...table, whyNot: 'It is public, and passed on as it is.' }, leaks: [] };
  try {
    const tables = { ...subject.tables, secondDraw };
    const { evidence } = await examineSubject(
      { ...subject, tables, fewParents },
      { seed, showRows, showTrajectories },
      { progress },
    );
    return { table: { ...table, evidence, whyNot: null }, leaks: [] };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const { faults, concerns } = await findLeaks(subject, progress);
    const doubt = {
      grade: 'unknown',
      text: `It could not be judged. ${error.message}`,
      remedy: null,
    } as const;
    return {
      table: { ...table, whyNot: `${error.message} It was only searched for real cells.` },
      leaks: [
        { name, faults, concerns: subject.roles.compared.length > 0 ? [...concerns, doubt] : concerns },
      ],
    };
  }
}

function notesOn({ members, links }: Family, units: UnitEvidence[]): string[] {
  const shared = members.filter(({ own }) => own.isPublic).map(({ name }) => name);
  return [
    ...members.flatMap(({ name, unit, own: { isPublic, seenRows, heldBackRows } }) => {
      if (isPublic || unit !== name) return [];
      const below = units.find(({ table }) => table === name)?.below;
      const whole = below ? `, with its rows in ${named(below)},` : '';
      return `A row of ${quoted(name)}${whole} counts as one person: ${count(seenRows.length)} seen, and ${count(heldBackRows.length)} held out.`;
    }),
    ...(shared.length > 0 ? [`Public, and so the real rows themselves: ${named(shared)}.`] : []),
    ...links
      .filter(({ orphans }) => orphans > 0)
      .map(({ text, orphans }) => `In ${quoted(text)}, the real tables have ${count(orphans, 'orphan')}.`),
  ];
}

/** Make the twin with `holdBack`, or privacy is only partly measured. */
export async function evaluateLinkedTwin(
  twin: Judged & Partial<LinkedTwin>,
  { seed = twin.summary?.seed ?? 0, ...options }: LinkedEvidenceOptions = {},
): Promise<LinkedEvidence> {
  const random = new Random(seed);
  const stage = Progress.start(options).split({
    drawing: [2, DRAWING_AGAIN],
    links: [1, 'Following the links'],
    units: [3, 'Comparing whole people'],
    tables: 12,
  });
  const second = await secondFamily(twin, options, stage.drawing);
  await stage.links.reach(0);
  const family = gatherFamily(twin);
  const made = family.members.filter(({ own }) => !own.isPublic);
  const links = family.links.map((link) => checkLink(family, link));
  const orders = made.flatMap((member) => checkOrders(family, member));
  const relations: RelationsEvidence[] = [];
  for (const [place, member] of made.entries()) {
    const part = stage.links.step(place, made.length);
    const found = await compareRelations(family, member, random.fork(member.name), part);
    if (found) relations.push(found);
  }

  const origin = made[0]?.subject?.origin;
  const leaks: Leaks = [];
  const units: UnitEvidence[] = [];
  const tops = made.filter((top) => hangingFrom(family, top).length > 0 && top.own.seenRows.length > 1);
  for (const [place, top] of tops.entries()) {
    const unit = await judgeUnit(
      { family, second },
      top,
      random.fork('unit'),
      stage.units.step(place, tops.length),
    );
    units.push(unit);
    const faults = unit.faults.map((finding) => ({ ...finding, remedy: remedyFor(finding, origin) }));
    leaks.push({ name: top.name, faults, concerns: [] });
  }

  const tables: TableEvidence[] = [];
  const shares = stage.tables.split(
    Object.fromEntries(
      family.members.map(({ own }, at) => [at, own.isPublic ? 0 : Math.sqrt(own.source.rows)]),
    ),
  );
  for (const [at, member] of family.members.entries()) {
    const setting = {
      fewParents: fewParentsOf(family, member, member.own.seenRows),
      secondDraw: second?.member(member.name).subject?.tables.twin,
    };
    const examined = await examineTable(member, setting, { ...options, seed }, shares[at]);
    tables.push(examined.table);
    leaks.push(...examined.leaks);
  }
  const figures = { links, orders, relations, units, tables };
  return { ...conclude(figures, leaks, origin), notes: notesOn(family, units), ...figures };
}

/** The checks that cost little beside making the twin, for when its evidence is not asked for. */
export async function checkLinkedLeaks(twin: Judged, control: Control = {}): Promise<Advice> {
  const progress = Progress.start(control).named('Looking for leaks');
  const { members } = gatherFamily(twin);
  const leaks: Leaks = [];
  for (const [place, { name, subject }] of members.entries())
    if (subject) leaks.push({ name, ...(await findLeaks(subject, progress.step(place, members.length))) });
  return locate(leaks);
}

// Gathers the evidence about a twin, whichever tool made it.
import { InputError } from '../../core/errors';
import { type Control, Progress } from '../../core/progress';
import { Random } from '../../core/random';
import type { Verdict } from '../../core/verdict';
import { count, listed, named, quoted } from '../../core/words';
import { findEntity, summarizeEntity, type Entity, type EntityChoice } from '../../preprocess/entities';
import { knownTexts } from '../../preprocess/entities/personal';
import { findColumn, selectRows } from '../../table';
import type { Column, Table } from '../../table/table';
import { alignTables, counterpart, entityColumns, nameOf, type Aligned, type Tables } from './align';
import { readThreatModel, runAttacks, type ThreatModel } from './attacks';
import { coefficientFindings, withAnalysis } from './coefficient-agreement';
import type { ComparedAnalysis } from './coefficient-types';
import { compareCoefficients } from './coefficients';
import { sortColumns, withoutCalendar, type Roles } from './columns';
import type { FewParents } from './few-parents';
import { judgeFidelity, viewPair } from './fidelity';
import { smallSampleNote, TOO_FEW, worseOf } from './grading';
import { measureLeaks } from './leaks';
import { heldPeople, seenPeople } from './people';
import { measurePrivacy } from './privacy';
import { remedyFor, type Origin } from './remedies';
import { judgeTrajectories, trajectoryConcerns } from './trajectories';
import { followPeople } from './trajectories/cohorts';
import type { Attacks, PairView, TwinEvidence, Usefulness } from './types';
import { chooseTarget, judgeUsefulness } from './usefulness';
import { concludePrivacy, likenessConcerns, overallVerdict, worstFirst } from './verdict';
import { wholePrivacyConcerns } from './whole-people';

export interface EvidenceOptions extends Control, ThreatModel {
  /** The column that the test of utility predicts. By default, the one that the table seems to be about. */
  target?: string;
  /** A regression in R's notation, to be fitted to the real rows and to the twin. */
  analysis?: string;
  /** Includes the closest pairs, and so real rows. */
  showRows?: boolean;
  /** Draws a few single people, real ones too, in the charts of trajectories. */
  showTrajectories?: boolean;
  seed?: number;
}

export interface EvaluateOptions extends EvidenceOptions {
  /** Real rows that the generator did not see. Without them privacy is only partly measured. */
  holdout?: Table;
  /** The columns that say whose a row is, or `none`. Found by default. */
  entity?: EntityChoice;
  /** The column that orders one person's rows. Found by default. */
  time?: string;
}

/** The evidence, and the questions that can be asked after it. */
export interface Examination {
  evidence: TwinEvidence;
  /** Two of `evidence.fidelity.columns`, by their place in that list. */
  pair(first: number, second: number): PairView;
  /** The evidence with another target for the test of utility. */
  retarget(target: string, control?: Control): Promise<Examination>;
  /** The evidence for an outsider who knows and seeks other columns. */
  reattack(model: ThreatModel, control?: Control): Promise<Examination>;
  /** The evidence with another regression, or with none. */
  reanalyse(formula?: string): Examination;
}

/** A twin with all that it is judged by. */
export interface Subject {
  tables: Tables;
  roles: Roles;
  /** The one account of the held-out rows. */
  account: string[];
  /** False if no real rows are like those that the twin was asked for, so that only privacy can be judged. */
  hasPeers?: boolean;
  /** False if the twin was not meant to have whole people. */
  hasPeople?: boolean;
  /** These two are for a twin made here. */
  origin?: Origin;
  rareColumns?: string[];
  /** For a linked table whose rows hang from a few parents, which the twin makes up. */
  fewParents?: FewParents;
  /** What the user's regression is fitted to, if not `tables`. */
  analysed?: () => Tables;
}

const TRAINING = 'Training on the twin and on real rows';

const WITHOUT_PEERS: Verdict = {
  grade: 'unknown',
  text: 'Too few real rows meet the conditions to judge how like them the twin is.',
};

function alignOrExplain(tables: Tables, wanted: number[]): Aligned {
  const { real, twin, holdout } = tables;
  if (real.rows < 2)
    throw new InputError('The real table needs at least two rows for a twin to be compared with it.');
  if (twin.rows === 0) throw new InputError('The twin has no rows.');
  if (holdout?.rows === 0) throw new InputError('The holdout has no rows.');
  if (wanted.length === 0)
    throw new InputError('The real table has no numbers, dates or categories to compare.');
  const aligned = alignTables(tables, wanted);
  if (seenPeople(aligned.samples).count < 2)
    throw new InputError(
      'All the real rows are one person’s, so there is no stranger to compare the twin with.',
    );
  if (aligned.columns.length > 0) return aligned;
  const names = (columns: readonly Column[]): string => listed(columns.map(({ name }) => quoted(name)));
  throw new InputError(
    `The twin has no values for any of the real table's numbers, dates or categories (${names(wanted.map((column) => real.columns[column]))}). Its columns are ${names(twin.columns)}.`,
  );
}

export const WITHOUT_HOLDOUT =
  'the attacks, the DCR share and the membership tests cannot be measured. Detection and utility may flatter a twin that copies.';

export function describeHoldout({ real, holdout }: Tables): string {
  if (!holdout) return `No real rows were held out, so ${WITHOUT_HOLDOUT}`;
  return `The generator saw ${count(real.rows, 'real row')}. Another ${count(holdout.rows)} were held out, and the twin is judged against those.`;
}

function notesOn({ tables, roles, account }: Subject, { samples, notes }: Aligned): string[] {
  const { real, twin, holdout, entity } = tables;
  const held = holdout ? `, and ${count(heldPeople(samples).count)} held out` : '';
  const names = listed(roles.identifying.map((column) => quoted(nameOf(real, column))));
  return [
    ...account,
    entity
      ? `Rows with the same ${named(entity.columns)} count as one person: ${count(seenPeople(samples).count)} seen${held}.`
      : 'Each row counts as a different person.',
    ...(entity && !samples.people?.twin
      ? [`The twin has no ${named(entity.columns)}, so its people cannot be followed from row to row.`]
      : []),
    ...smallSampleNote(Math.min(holdout ? heldPeople(samples).count : real.rows, twin.rows)),
    ...notes,
    ...(roles.calendar === undefined
      ? []
      : [
          `Copies and distances leave out ${quoted(nameOf(real, roles.calendar))}: a real series has each time once, and any twin of it has the same times.`,
        ]),
    ...(names
      ? [`Ids, codes, text and personal details (${names}) are only checked for repeats of a real cell.`]
      : []),
  ];
}

export async function examineSubject(
  subject: Subject,
  options: EvidenceOptions,
  {
    withUtility = true,
    progress = Progress.start(options),
  }: { withUtility?: boolean; progress?: Progress } = {},
): Promise<Examination> {
  const { tables, roles, origin, rareColumns = [], hasPeers = true, hasPeople = true } = subject;
  const { real, twin, holdout, entity } = tables;
  const random = new Random(options.seed ?? 0);
  const aligned = alignOrExplain(tables, roles.compared);
  const target = withUtility && hasPeers ? chooseTarget(real, aligned, options.target) : -1;
  const marked = readThreatModel(real, aligned, options);
  const analyse = (formula?: string): ComparedAnalysis | null =>
    formula === undefined ? null : compareCoefficients(subject.analysed?.() ?? tables, formula);
  const firstAnalysis = analyse(options.analysis);
  const cohorts = hasPeople && hasPeers ? followPeople(tables, aligned) : undefined;
  const stage = progress.split({
    leaks: [4, 'Looking for real ids, text and values'],
    fidelity: 30,
    privacy: [33, 'Measuring distances to real rows'],
    people: [cohorts ? 15 : 0, 'Comparing whole people'],
    attacks: 18,
    utility: [15, TRAINING],
  });
  const searched = withoutCalendar(tables, roles, aligned);
  const leaks = await measureLeaks(tables, searched, roles.identifying, stage.leaks);
  const likeness = await judgeFidelity(aligned, random, stage.fidelity, subject.fewParents);
  const fidelity = hasPeers
    ? likeness.fidelity
    : { ...likeness.fidelity, verdict: WITHOUT_PEERS, reasons: [] };
  const unlike = hasPeers ? likeness.faults : [];
  const showRows = options.showRows ?? false;
  const ofRows = await measurePrivacy(searched, { leaks, showRows }, random.fork('privacy'), stage.privacy);
  const showLines = options.showTrajectories ?? false;
  const followed =
    cohorts &&
    (await judgeTrajectories(cohorts, { aligned, showLines }, random.fork('people'), stage.people));
  const { trajectories = null, leaks: copiedPeople = [], faults: broken = [] } = followed ?? {};
  const measured = { ...ofRows, findings: [...copiedPeople, ...ofRows.findings] };
  const wholePeople = trajectories ? wholePrivacyConcerns(trajectories.privacy, origin) : [];
  const unsteady = trajectories && broken.length === 0 ? trajectoryConcerns(trajectories, origin) : [];
  const alike = worseOf(fidelity.verdict, trajectories?.verdict);
  const people = { real: seenPeople(aligned.samples).count, holdout: heldPeople(aligned.samples).count };
  const notes = notesOn(subject, aligned);
  if (!fidelity.detection) notes.push(`Detection was not measured. ${TOO_FEW}`);

  function conclude(
    attacks: Attacks | null,
    usefulness: Usefulness | null,
    analysis: ComparedAnalysis | null,
  ): Examination {
    const answers = analysis ? coefficientFindings(analysis, origin) : { faults: [], concerns: [] };
    const circumstances = { heldPeople: people.holdout, entity, origin, rareColumns, wholePeople };
    const { privacy, concerns } = concludePrivacy(measured, attacks, circumstances);
    const loss = hasPeers ? usefulness : null;
    const unlikeness = likenessConcerns(fidelity, loss, {
      isExplained: !hasPeers || unlike.length > 0,
      origin,
    });
    return {
      evidence: {
        shape: fidelity.shape.value,
        trend: fidelity.trend?.value ?? null,
        detection: fidelity.detection?.value ?? null,
        dcrShare: privacy.dcrShare?.value ?? null,
        copies: leaks.copies,
        utility: usefulness?.value ?? null,
        singlingOut: attacks?.singlingOut.value ?? null,
        linkability: attacks?.linkability?.value ?? null,
        inference: attacks?.inference?.value ?? null,
        verdict: overallVerdict(withAnalysis(alike, analysis), privacy.verdict, loss),
        faults: [...measured.findings, ...broken, ...unlike]
          .map((finding) => ({
            ...finding,
            remedy: remedyFor(finding, origin),
          }))
          .concat(answers.faults),
        concerns: worstFirst([...concerns, ...answers.concerns, ...unlikeness, ...unsteady]),
        notes,
        rows: { real: real.rows, holdout: holdout?.rows ?? 0, synthetic: twin.rows },
        people,
        entity: entity ?? null,
        fidelity,
        trajectories,
        usefulness,
        analysis,
        privacy,
      },
      pair: (first, second) => viewPair(aligned, first, second),
      async retarget(name, control) {
        const training = Progress.start(control).named(TRAINING);
        const variable = chooseTarget(real, aligned, name);
        return conclude(
          attacks,
          await judgeUsefulness(aligned, variable, random.fork('utility'), training),
          analysis,
        );
      },
      async reattack(model, control) {
        const columns = readThreatModel(real, aligned, model);
        return conclude(
          await runAttacks(aligned, columns, random.fork('attacks'), Progress.start(control)),
          usefulness,
          analysis,
        );
      },
      reanalyse: (formula) => conclude(attacks, usefulness, analyse(formula)),
    };
  }
  return conclude(
    await runAttacks(aligned, marked, random.fork('attacks'), stage.attacks),
    await judgeUsefulness(aligned, target, random.fork('utility'), stage.utility),
    firstAnalysis,
  );
}

/** A held-out row of someone whom the generator saw is no stranger's, and would hide a leak. */
function strangersOnly(tables: Tables): Pick<Subject, 'tables' | 'account'> {
  const { real, holdout, entity } = tables;
  if (!holdout?.rows || !entity) return { tables, account: [describeHoldout(tables)] };
  const keysOf = (table: Table): (string | undefined)[] => {
    const columns = entityColumns(table, tables);
    return Array.from({ length: table.rows }, (_, row) =>
      columns.some(({ isGap }) => isGap(row))
        ? undefined
        : JSON.stringify(columns.map(({ text }) => text(row).trim().toLowerCase())),
    );
  };
  const seen = new Set(keysOf(real));
  const rows = keysOf(holdout).flatMap((key, row) => (key !== undefined && seen.has(key) ? [] : [row]));
  if (rows.length === holdout.rows) return { tables, account: [describeHoldout(tables)] };
  const rest = { ...tables, holdout: rows.length > 0 ? selectRows(holdout, rows) : undefined };
  const advice = 'Hold out whole people, not rows.';
  const account =
    rows.length > 0
      ? `The generator saw ${count(real.rows, 'real row')}. Of the ${count(holdout.rows)} held out, only ${count(rows.length)} are of people whom it did not see, and the twin is judged against those.`
      : `All ${count(holdout.rows, 'held-out row')} are of people whom the generator saw, so ${WITHOUT_HOLDOUT}`;
  return { tables: rest, account: [`${account} ${advice}`] };
}

/** Places over time are the entity only of a twin that has new ones. One that keeps their names gives nobody away by that. */
function entityOf(real: Table, twin: Table, { entity, time }: EvaluateOptions): Entity | undefined {
  const people = findEntity(real, entity, time);
  const place = people ? undefined : findEntity(real, entity, time, { orPlace: true });
  if (!place) return people;
  const at = findColumn(real, place.columns[0]);
  const made = counterpart(real, at, twin);
  const names = new Set(knownTexts(real.columns[at]));
  return made && !knownTexts(made).some((name) => names.has(name)) ? place : undefined;
}

export async function examine(
  real: Table,
  synthetic: Table,
  options: EvaluateOptions = {},
): Promise<Examination> {
  const entity = entityOf(real, synthetic, options);
  const { tables, account } = strangersOnly({
    real,
    twin: synthetic,
    holdout: options.holdout,
    entity: entity && summarizeEntity(entity),
  });
  return examineSubject({ tables, account, roles: sortColumns(tables) }, options);
}

/** How faithful, useful and private a twin is. `real` holds the rows that its generator saw. */
export async function evaluate(
  real: Table,
  synthetic: Table,
  options?: EvaluateOptions,
): Promise<TwinEvidence> {
  return (await examine(real, synthetic, options)).evidence;
}

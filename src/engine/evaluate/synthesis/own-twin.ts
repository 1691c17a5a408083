// The evidence about a twin that `synthesize` made, which knows its own held-back rows and can be redrawn.
import { type Control, Progress } from '../../core/progress';
import { count, listed } from '../../core/words';
import type { Twin } from '../../synthesize/types';
import { selectRows } from '../../table';
import { alignTables, type Tables } from './align';
import { findNearCopies } from './closeness';
import { coefficientFindings } from './coefficient-agreement';
import type { ComparedAnalysis } from './coefficient-types';
import { compareCoefficients } from './coefficients';
import {
  describeHoldout,
  examineSubject,
  WITHOUT_HOLDOUT,
  type EvidenceOptions,
  type Examination,
  type Subject,
} from './examine';
import { subjectOf, type MadeTwin } from './origin';
import { drawAgain, DRAWING_AGAIN } from './second-draw';
import type { TwinEvidence } from './types';

/** Each round clears the share of rows that the method draws well, so a few rounds leave almost none. */
const REDRAW_ROUNDS = 12;

/** Under a condition that almost no real person meets, privacy can still be measured against the whole table. */
function hasPeers({ seenRows, entity }: Twin): boolean {
  const personOf = (row: number): number => entity?.ofRow[row] ?? row;
  return seenRows.some((row) => personOf(row) !== personOf(seenRows[0]));
}

function realRowsOf(twin: Twin): Pick<Tables, 'real' | 'holdout'> {
  const { source, seenRows, heldBackRows } = twin;
  if (!hasPeers(twin)) return { real: source };
  const holdout = heldBackRows.length > 0 ? selectRows(source, heldBackRows) : undefined;
  return { real: selectRows(source, seenRows), holdout };
}

/** Rows are held back before the conditions apply, so fewer may serve than the job's warning counts. */
function accountOf(twin: Twin, tables: Tables): string[] {
  const { where, heldBack } = twin.summary;
  if (where.length === 0) return [describeHoldout(tables)];
  const conditions = listed(where);
  const held = `the ${count(heldBack, 'row')} held back from the method`;
  if (!hasPeers(twin)) {
    const whole = `Too few real rows meet ${conditions}, so the twin is compared with the whole table`;
    return [`${whole}${heldBack > 0 ? `, ${held} included` : ''}, and ${WITHOUT_HOLDOUT}`];
  }
  const matching = count(twin.seenRows.length + twin.heldBackRows.length, 'real row');
  const scope = `The twin is compared with the ${matching} that meet ${conditions}.`;
  if (heldBack === 0) return [scope, describeHoldout(tables)];
  return tables.holdout
    ? [
        `${scope} They include ${count(tables.holdout.rows)} of ${held}, and the twin is judged against those.`,
      ]
    : [`${scope} They include none of ${held}, so ${WITHOUT_HOLDOUT}`];
}

function ownSubject(twin: Twin): Subject & Required<Pick<Subject, 'analysed'>> {
  const subject = subjectOf(twin, realRowsOf(twin));
  // The user's own fit would have the held-back rows too.
  const analysed = (): Tables => {
    const rows = Int32Array.from([...twin.seenRows, ...twin.heldBackRows]).sort();
    return { ...subject.tables, real: selectRows(twin.source, rows), holdout: undefined };
  };
  return { ...subject, account: accountOf(twin, subject.tables), hasPeers: hasPeers(twin), analysed };
}

/** Numbers the real rows as the table does. */
function inTermsOf(twin: Twin, evidence: TwinEvidence): TwinEvidence {
  const { privacy } = evidence;
  if (!privacy.closest || !hasPeers(twin)) return evidence;
  const pairs = privacy.closest.pairs.map((pair) => ({ ...pair, realRow: twin.seenRows[pair.realRow] }));
  return { ...evidence, privacy: { ...privacy, closest: { ...privacy.closest, pairs } } };
}

export async function examineSynthetic(twin: Twin, options: EvidenceOptions = {}): Promise<Examination> {
  const { texts } = twin.summary;
  const adapt = (examination: Examination): Examination => ({
    ...examination,
    evidence: { ...inTermsOf(twin, examination.evidence), ...(texts && { texts }) },
    retarget: async (target, control) => adapt(await examination.retarget(target, control)),
    reattack: async (model, control) => adapt(await examination.reattack(model, control)),
    reanalyse: (formula) => adapt(examination.reanalyse(formula)),
  });
  const subject = ownSubject(twin);
  const stage = Progress.start(options).split({ drawing: [1, DRAWING_AGAIN], examining: 6 });
  const { runtime } = twin.model.task('second draw', stage.drawing);
  const second = await drawAgain(
    twin.summary,
    (size) => twin.generator.sample({ ...size, runtime, signal: options.signal }),
    stage.drawing,
  );
  return adapt(
    await examineSubject(
      { ...subject, tables: { ...subject.tables, secondDraw: second?.table } },
      { seed: twin.summary.seed, ...options },
      { progress: stage.examining },
    ),
  );
}

/** Make the twin with `holdBack`, or privacy is only partly measured. */
export async function evaluateTwin(twin: Twin, options?: EvidenceOptions): Promise<TwinEvidence> {
  return (await examineSynthetic(twin, options)).evidence;
}

/** The user's regression alone, for when the rest of the evidence is not asked for. */
export function checkAnalysisOf(
  twin: Twin,
  formula: string,
): Pick<TwinEvidence, 'faults' | 'concerns'> & { analysis: ComparedAnalysis } {
  const { analysed, origin } = ownSubject(twin);
  const analysis = compareCoefficients(analysed(), formula);
  return { analysis, ...coefficientFindings(analysis, origin) };
}

export interface Redrawn {
  twin: Twin;
  /** How many rows were too close, and how many still are. */
  found: number;
  left: number;
  /** The same in words. It is among the twin's warnings too. */
  message: string;
}

function describeRedraw(found: number, left: number): string {
  if (found === 0) return 'No row was too close to a real one.';
  const done = `Redrew ${count(found, 'row')} that came too close to a real one.`;
  return left === 0
    ? done
    : `${done} After ${REDRAW_ROUNDS} tries, ${count(left)} still ${left === 1 ? 'does' : 'do'}: try a more private method or setting.`;
}

/** Draws each near copy again, until it is none. Every row is checked, not a sample. */
export async function redrawCloseRows(given: Twin, control: Control = {}): Promise<Redrawn> {
  const progress = Progress.start(control);
  const { tables, roles } = ownSubject(given);
  const tooClose = (twin: Twin, rows: Int32Array, part: Progress): Promise<Int32Array> => {
    const { samples } = alignTables({ ...tables, twin: twin.table, holdout: undefined }, roles.compared);
    return findNearCopies(samples, rows, part);
  };
  let twin = given;
  const everyRow = Int32Array.from({ length: twin.table.rows }, (_, row) => row);
  const stage = progress.split({
    search: [2, 'Looking for rows that are too close'],
    redraw: [3, 'Redrawing rows'],
  });
  let rows = await tooClose(twin, everyRow, stage.search);
  const found = rows.length;
  for (let round = 0; round < REDRAW_ROUNDS && rows.length > 0; round++) {
    const part = stage.redraw.retry(round);
    await part.reach(0);
    twin = await twin.redraw(rows, { signal: control.signal });
    rows = await tooClose(twin, rows, part);
  }
  const message = describeRedraw(found, rows.length);
  const summary = { ...twin.summary, warnings: [...twin.summary.warnings, message] };
  const redrawn: MadeTwin & Twin = { ...twin, summary, isRedrawn: true };
  return { twin: redrawn, found, left: rows.length, message };
}

// Calls that run the two jobs.
import {
  estimateSeconds,
  impute,
  stackDraws,
  synthesize,
  type Control,
  type ImputeOptions,
  type Runtime,
  type SynthesizeOptions,
  type Twin,
} from '../../engine/index';
import { newId, type BackendChoice, type Session } from './session';
import { summariseSheet, type FillResult, type TwinResult } from './summaries';

export interface FillRequest {
  kind: 'fill';
  options: ImputeOptions;
  /** Zero for best guesses alone. */
  draws: number;
}

export interface TwinRequest {
  kind: 'twin';
  options: SynthesizeOptions;
}

export type JobRequest = FillRequest | TwinRequest;

const LISTED_ROWS = 8;

/** Reports a call's progress as one stretch of a longer one. */
function stretch({ signal, onProgress }: Control, from: number, to: number): Control {
  return {
    signal,
    onProgress: ({ fraction, stage }) => onProgress?.({ fraction: from + (to - from) * fraction, stage }),
  };
}

export async function keepTwin(session: Session, twin: Twin, control: Control): Promise<TwinResult> {
  const { dispatches } = await session.runtime();
  control.signal?.throwIfAborted();
  const id = newId();
  session.twin = { id, output: twin };
  return { kind: 'twin', id, sheet: summariseSheet(id, twin.table), summary: twin.summary, dispatches };
}

export const jobCalls = {
  async chooseBackend(
    session: Session,
    backend: BackendChoice,
  ): Promise<Pick<Runtime, 'backend' | 'reason'>> {
    session.backend = backend;
    const runtime = await session.runtime();
    return { backend: runtime.backend, reason: runtime.reason };
  },

  estimate(session: Session, { id, request }: { id: string; request: JobRequest }): number {
    const table = session.tableWith(id);
    if (request.kind === 'twin') return estimateSeconds(table, 'synthesize', request.options);
    return estimateSeconds(table, 'impute', request.options) * (1 + request.draws);
  },

  async fill(session: Session, { options, draws }: FillRequest, control: Control): Promise<FillResult> {
    const runtime = await session.runtime();
    const guessing = 1 / (1 + draws);
    const fill = await impute(session.table, { ...options, ...stretch(control, 0, guessing), runtime });
    const stacked = draws > 0 ? await stackDraws(fill, draws, stretch(control, guessing, 1)) : undefined;
    control.signal?.throwIfAborted();

    const id = newId();
    session.fill = { id, output: fill, draws: stacked };
    const { columns, unfilled } = fill.summary;
    return {
      kind: 'fill',
      id,
      sheet: summariseSheet(
        id,
        fill.table,
        columns.map(({ filled }) => filled),
      ),
      summary: {
        ...fill.summary,
        unfilled: unfilled.map((cells) => ({ ...cells, rows: cells.rows.slice(0, LISTED_ROWS) })),
      },
      unfilledCounts: unfilled.map(({ rows }) => rows.length),
      draws,
      dispatches: runtime.dispatches,
    };
  },

  async twin(session: Session, { options }: TwinRequest, control: Control): Promise<TwinResult> {
    const runtime = await session.runtime();
    const twin = await synthesize(session.table, { ...options, ...control, runtime, holdBack: true });
    return keepTwin(session, twin, control);
  },
};

// Correcting filled cells. The list lives on the page, so it outlasts a new fill and a crash of the worker.
import type { Cell } from '../../worker/requests';
import { call } from './connection';
import { useApp, type Corrections } from './store';

let lastChange: Promise<unknown> = Promise.resolve();

/** A download that is asked for right after a correction must hold it. */
export const correctionsApplied = (): Promise<unknown> => lastChange;

/** Changes wait for each other, since each starts from the list that the one before it left. */
function change(
  edit: (before: Corrections) => Corrections | Promise<Corrections>,
): Promise<Corrections | undefined> {
  async function apply(): Promise<Corrections | undefined> {
    const { fill, corrections: before } = useApp.getState();
    if (!fill) return;
    const corrections = await edit(before);
    const view = await call('correct', { id: fill.id, corrections: corrections.made });
    useApp.setState(({ downloaded }) => ({
      corrections,
      fill: { ...fill, ...view },
      downloaded: downloaded.filter((id) => id !== fill.id),
    }));
    return corrections;
  }
  const outcome = lastChange.then(apply);
  lastChange = outcome.catch(() => undefined);
  return outcome;
}

/** Rejects with the reason if the column cannot hold what was typed. Nothing typed leaves the gap open. */
export async function correct(id: string, { row, column }: Cell, typed: string): Promise<void> {
  await change(async ({ made }) => {
    const text = typed && (await call('spellCorrection', { id, column, typed }));
    return { made: [...made, { row, column, text }], undone: [] };
  });
}

export async function undo(): Promise<Cell | undefined> {
  const after = await change(({ made, undone }) => ({
    made: made.slice(0, -1),
    undone: [...undone, ...made.slice(-1)],
  }));
  return after?.undone.at(-1);
}

export async function redo(): Promise<Cell | undefined> {
  const after = await change(({ made, undone }) => ({
    made: [...made, ...undone.slice(-1)],
    undone: undone.slice(0, -1),
  }));
  return after?.made.at(-1);
}

/** The one that counts, of all that were made in the cell. */
export const correctionOf = <Made extends Cell>(made: readonly Made[], cell: Cell): Made | undefined =>
  made.findLast(({ row, column }) => row === cell.row && column === cell.column);

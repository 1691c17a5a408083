// Calls that say whose each row is, and what a twin kept back for their sake.
import {
  findEntity,
  findReplacedColumns,
  summarizeEntity,
  type EntityChoice,
  type EntitySummary,
  type Twin,
} from '../engine/index';
import type { TwinRequest } from './requests';
import type { Session } from './session';

const LISTED_LABELS = 20;

export const entityCalls = {
  findEntity(
    session: Session,
    { id, choice, time }: { id: string; choice?: EntityChoice; time?: string },
  ): { entity?: EntitySummary } {
    const entity = findEntity(session.tableWith(id), choice, time, { orPlace: true });
    return { entity: entity && summarizeEntity(entity) };
  },

  findReplacedColumns: (
    session: Session,
    { id, options }: { id: string; options: TwinRequest['options'] },
  ): number[] => findReplacedColumns(session.tableWith(id), options),

  withheldLabels: (
    session: Session,
    { id }: { id: string },
  ): (Twin['withheld'][number] & { more: number })[] =>
    session.twinWith(id).output.withheld.map(({ column, labels }) => ({
      column,
      labels: labels.slice(0, LISTED_LABELS),
      more: Math.max(0, labels.length - LISTED_LABELS),
    })),
};

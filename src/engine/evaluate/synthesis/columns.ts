// Which columns are compared with the real ones, and which name people and are only searched for real cells.
import { CROWD, rareShare } from '../../preprocess/entities/holders';
import { personalKind } from '../../preprocess/entities/personal';
import type { Column } from '../../table/table';
import { alignTables, counterpart, isMeasurable, peopleIn, type Aligned, type Tables } from './align';
import { findSeriesTime } from './calendar';
import type { Groups } from '../../preprocess/entities/groups';

/** With fewer labels, a category is no set of codes, however small the table. */
const LEAST_CODES = 20;

/** Such as postcodes: most rows have a label that few people share, or the twin has new ones with digits. */
function holdsCodes(real: Column, twin: Column | undefined, people: Groups): boolean {
  if (real.type !== 'category' || real.kind === 'choices' || real.levels.length < LEAST_CODES) return false;
  if (rareShare(real.values, CROWD, people.ofRow) > 0.5) return true;
  if (!twin || !real.levels.every((label) => /\d/.test(label))) return false;
  const rows = [...Array(Math.min(twin.rows, 1000)).keys()].filter((row) => !twin.isGap(row));
  return rows.filter((row) => Number.isNaN(real.parse(twin.text(row)))).length > rows.length / 2;
}

export interface Roles {
  /** Positions in the real table. */
  compared: number[];
  identifying: number[];
  /**
   * A time that makes a row unique, by itself or with its parents as a store's day does. No stranger has that day,
   * whereas any twin has, so strangers would seem far from the real rows.
   */
  calendar?: number;
}

/** The real and the made rows, as they are searched for copies. */
export function withoutCalendar(tables: Tables, { compared, calendar }: Roles, aligned: Aligned): Aligned {
  const rest = compared.filter((column) => column !== calendar);
  const hasOthers = aligned.columns.some(({ column }) => column !== calendar);
  return hasOthers && rest.length < compared.length ? alignTables(tables, rest) : aligned;
}

/** `isModelled` rules out the columns that a twin made here has replaced or left out. */
export function sortColumns(tables: Tables, isModelled: (column: number) => boolean = () => true): Roles {
  const real = tables.source ?? tables.real;
  const people = peopleIn(real, tables);
  const keys = tables.entity?.columns ?? [];
  const positions = [...real.columns.keys()];
  const identifying = positions.filter((position) => {
    const column = real.columns[position];
    return (
      column.type === 'id' ||
      column.type === 'text' ||
      personalKind(column) !== undefined ||
      (keys.length === 1 && keys[0] === column.key && column.type !== 'date') ||
      holdsCodes(column, counterpart(real, position, tables.twin), people)
    );
  });
  const measurable = positions.filter(
    (position) => isModelled(position) && isMeasurable(real.columns[position]),
  );
  const compared = measurable.filter((position) => !identifying.includes(position));
  return { compared, identifying, calendar: tables.entity ? undefined : findSeriesTime(real, compared) };
}

// What is known of a twin because it was made here.
import { CROWD } from '../../preprocess/entities/holders';
import type { Twin } from '../../synthesize/types';
import { nameOf, peopleIn, type Tables } from './align';
import { sortColumns } from './columns';
import type { Subject } from './examine';
import { holdersOf } from './people';

export interface MadeTwin extends Pick<Twin, 'source' | 'table' | 'summary'> {
  isRedrawn?: boolean;
}

/** Such a label came from the table, since a method has no others. Only a set of options can be made up by chance. */
function columnsWithRareLabels({ source, table }: MadeTwin, tables: Tables, modelled: number[]): string[] {
  const people = peopleIn(source, tables);
  return modelled.flatMap((position) => {
    const [real, made] = [source.columns[position], table.columns[position]];
    if (real.type !== 'category' || made.type !== 'category' || made.encoding?.isOpen) return [];
    const holders = holdersOf(real.values, people);
    const rare = new Set(real.levels.filter((_, level) => (holders.get(level) ?? CROWD) < CROWD));
    return made.values.some((level) => rare.has(made.levels[level])) ? [nameOf(source, position)] : [];
  });
}

export function subjectOf(
  twin: MadeTwin,
  rows: Pick<Tables, 'real' | 'holdout' | 'secondDraw'>,
): Omit<Subject, 'account'> {
  const { source, table, summary, isRedrawn = false } = twin;
  const { method, effort, entity, minCategoryRows } = summary;
  const tables = { ...rows, twin: table, source, entity, minCategory: minCategoryRows };
  const modelled = [...source.columns.keys()].filter(
    (column) => summary.columns[column].treatment === 'modelled',
  );
  const rareColumns = columnsWithRareLabels(twin, tables, modelled);
  const keys = new Map(modelled.map((column) => [nameOf(source, column), source.columns[column].key]));
  return {
    tables,
    roles: sortColumns(tables, (column) => modelled.includes(column)),
    origin: { method, effort, isRedrawn, showsRareLabels: minCategoryRows < CROWD, keys },
    rareColumns,
    hasPeople: summary.people !== undefined,
  };
}

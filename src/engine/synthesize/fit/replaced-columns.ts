import { findMethod } from '../../job/methods';
import { CROWD } from '../../preprocess/entities/holders';
import type { Table } from '../../table';
import { entityOfTwin } from '../disclosure/entity';
import type { SynthesizeOptions } from '../types';
import { assignRoles } from './roles';

/** The columns that a twin with these options would replace or leave empty, known before anything is fitted. */
export function findReplacedColumns(table: Table, options: SynthesizeOptions): number[] {
  const method = findMethod('synthesize', options.method);
  const roles = assignRoles(table, [], options, {
    least: options.minCategoryRows ?? CROWD,
    entity: entityOfTwin(table, options, method, () => {}),
    writesText: Boolean(method.text),
  });
  // Lists and maps are unfolded into fields, which decide for themselves.
  return [...roles.keys()].filter(
    (at) => ['replaced', 'left out'].includes(roles[at].treatment) && table.columns[at].looksLike !== 'json',
  );
}

// Makes twins of linked tables.
import { findMethod } from '../job/methods';
import { requireWhole, Run } from '../job/run';
import type { JobControl } from '../job/types';
import { LIMITS } from '../table';
import { fitLinked } from './fit/fit';
import { linkedGeneratorOf } from './generator';
import { sampleLinked } from './sample/sample';
import type { LinkedOptions, LinkedTwin, NamedTable } from './types';

export async function synthesizeLinked(
  tables: readonly NamedTable[],
  options: LinkedOptions & JobControl,
): Promise<LinkedTwin> {
  const run = new Run(findMethod('synthesize', options.method), options);
  if (options.rows !== undefined) requireWhole('The number of rows', options.rows, 1, LIMITS.rows);
  const stage = run.progress.split({ fitting: 4, sampling: 1 });
  const { fitted, schema, seen, held, withheld } = await fitLinked(tables, options, run, stage.fitting);
  const { runtime, signal } = options;
  const made = await sampleLinked(fitted, fitted.rows, { runtime, signal }, run, stage.sampling);
  return {
    schema,
    tables: made.tables.map((twin, given) => {
      const at = fitted.tables.findIndex(({ name }) => name === twin.name);
      const { isPublic, summary } = made.summary.tables[given];
      const rows = { seenRows: seen[at], heldBackRows: held[at] };
      return {
        ...twin,
        source: tables[given].table,
        isPublic,
        summary,
        ...rows,
        withheld: withheld[at] ?? [],
      };
    }),
    summary: made.summary,
    generator: linkedGeneratorOf(fitted),
    runtime,
  };
}

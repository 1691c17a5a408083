import type { ReactNode } from 'react';
import { count } from '../../format';
import { Deferred } from '../../parts/Deferred';
import { NoteList } from '../../parts/NoteList';
import type { TableSummary, TwinResult } from '../../worker/summaries';
import { TwinEvidence } from '../mounts';
import { Sheet } from '../Sheet';
import { Headline } from './Headline';
import { RunDetails } from './RunDetails';

export function TwinView({ table, result }: { table: TableSummary; result: TwinResult }): ReactNode {
  const { rows, where, warnings } = result.summary;
  const title = `${count(rows, 'synthetic row')}${where.length > 0 ? ` where ${where.join(' and ')}` : ''}`;
  return (
    <>
      <Headline table={table} result={result} title={title} />
      <NoteList tone="info" notes={warnings} />
      <Sheet sheet={result.sheet} label="Synthetic table" hint="Choose a column’s heading to sort by it." />
      <RunDetails table={table} result={result} />
      <Deferred>
        <TwinEvidence table={table} result={result} />
      </Deferred>
    </>
  );
}

import { useEffect, useRef, type ReactNode } from 'react';
import { BACKEND_NAMES, duration } from '../../format';
import type { Result, TableSummary } from '../../worker/summaries';
import { Download } from './Download';

interface Props {
  table: TableSummary;
  result: Result;
  title: string;
}

/** What was made and how, with its download. It takes the focus, which tells everyone that the job is done. */
export function Headline({ table, result, title }: Props): ReactNode {
  const heading = useRef<HTMLHeadingElement>(null);
  useEffect(() => heading.current?.focus(), []);
  const { method, backend, seconds } = result.summary;
  const methodTitle = table.methods.find(({ name }) => name === method)?.title ?? method;
  return (
    <div className="headline">
      <div>
        <h2 ref={heading} tabIndex={-1}>
          {title}
        </h2>
        <p className="muted small">
          {methodTitle}, in {duration(seconds)} on {BACKEND_NAMES[backend]}
          {result.cutShort && ', with its training stopped early'}
        </p>
      </div>
      <Download table={table} result={result} />
    </div>
  );
}

// A trip ends minutes after it starts, in a table that covers a month. No method learns the two times well
// enough for their difference to make sense, so it is given the start and the span instead.
import type { Frame } from '../core/frame';
import { deviation, quantile } from '../core/statistics';
import { columnOf, type Encoded } from '../rules/encoded';
import type { Rule } from '../rules/rule';

export interface Span {
  start: number;
  end: number;
  least: number;
  typical: number;
  most: number;
}

/** How little the span may vary, as a share of how much the end does. */
const NARROW = { date: 0.5, number: 0.1 };
const LEAST_ROWS = 20;

/** Spans form trees: a variable ends one at most, and that one comes before those that it starts. */
export function findSpans(frame: Frame, rules: readonly Rule[], encoded: Encoded): Span[] {
  const narrow = rules.flatMap((rule) => {
    if (rule.kind !== 'order') return [];
    const [starts, ends] = [frame.variables[rule.low].values, frame.variables[rule.high].values];
    const lengths = ends.map((end, row) => end - starts[row]).filter((length) => length >= 0);
    const width = deviation(lengths) / deviation(ends.filter((end, row) => end >= starts[row]));
    const limit = columnOf(encoded, rule.low).type === 'date' ? NARROW.date : NARROW.number;
    if (lengths.length < LEAST_ROWS || !(width < limit)) return [];
    const [least, typical, most] = [0, 0.5, 1].map((share, at) =>
      quantile(at ? lengths : lengths.sort(), share),
    );
    return [{ start: rule.low, end: rule.high, least, typical, most, width }];
  });

  const ending = new Map<number, Span>();
  const lineage = (variable: number): number[] => {
    const start = ending.get(variable)?.start;
    return start === undefined ? [variable] : [variable, ...lineage(start)];
  };
  for (const span of narrow.sort((a, b) => a.width - b.width)) {
    if (!ending.has(span.end) && !lineage(span.start).includes(span.end)) ending.set(span.end, span);
  }
  return [...ending.values()].sort((a, b) => lineage(a.end).length - lineage(b.end).length);
}

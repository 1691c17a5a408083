// What the page remembers of a training run: the engine reports only how things stand now.
import type { TrainingReport } from '../../engine/index';

export interface Training extends Omit<TrainingReport, 'guesses'> {
  /** Each with its value at every check that was seen. */
  guesses: (TrainingReport['guesses'][number] & { trail: number[] })[];
}

export function follow(before: Training | undefined, report: TrainingReport): Training {
  const checks = report.losses.length;
  // Fewer checks than before mean that another network is being fitted.
  const earlier = before && before.losses.length <= checks ? before : undefined;
  const guesses = report.guesses.map((guess) => {
    const known = earlier?.guesses.find(({ row, column }) => row === guess.row && column === guess.column);
    const isNew = !known || earlier?.losses.length !== checks;
    return { ...guess, trail: [...(known?.trail ?? []), ...(isNew ? [guess.value] : [])] };
  });
  return { ...report, guesses };
}

/** The `points` of an SVG polyline in a box of 100 by 100, with `high` at the top. */
export function polyline(points: readonly [x: number, y: number][], low: number, high: number): string {
  const height = (y: number): number => (high > low ? (high - y) / (high - low) : 0.5);
  return points
    .filter(([, y]) => Number.isFinite(y))
    .map(([x, y]) => `${(100 * x).toFixed(1)},${(100 * height(y)).toFixed(1)}`)
    .join(' ');
}

import type { Gaussian } from './gaussian';
import { relevance } from './relevance';

/**
 * An order for drawing the variables not in `given`. Each next one is that which those before it say
 * most about, so that closely tied variables are drawn while their donors are still near.
 */
export function drawingOrder(gaussian: Gaussian, given: number[]): number[] {
  const all = [...gaussian.space.axes.keys()];
  const waiting = new Set(all.filter((variable) => !given.includes(variable)));
  // With nothing given, the tiny starting scores pick the variable that is tied to most.
  const scores = all.map(
    (a) => 1e-6 * all.reduce((total, b) => total + (a === b ? 0 : relevance(gaussian, b, a)), 0),
  );
  const place = (placed: number): void => {
    waiting.delete(placed);
    for (const variable of waiting)
      scores[variable] = Math.max(scores[variable], relevance(gaussian, variable, placed));
  };
  given.forEach(place);
  const order: number[] = [];
  while (waiting.size > 0) {
    const next = [...waiting].reduce((best, variable) => (scores[variable] > scores[best] ? variable : best));
    order.push(next);
    place(next);
  }
  return order;
}

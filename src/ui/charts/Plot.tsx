import { useEffect, useRef, useState, type ReactNode, type RefObject } from 'react';
import type { Chart, ChartSize } from '../../engine/index';
import { CONFIG, heightOf, toFigure } from './figure';
import { readPalette, useIsDark } from './palette';

const loadPlotly = async () => (await import('plotly.js-cartesian-dist-min')).default;

let drawing: Promise<unknown> = Promise.resolve();

/** Draws one chart at a time with a pause between, so that a page of charts does not freeze the page. */
function inTurn(draw: () => Promise<unknown>): Promise<unknown> {
  const turn = drawing.then(() => new Promise((resume) => setTimeout(resume))).then(draw);
  drawing = turn.catch(() => undefined);
  return turn;
}

/** The element's width, from when it first comes near the screen. Zero until then. */
function useWidthOnceNear(ref: RefObject<HTMLElement | null>): number {
  const [width, setWidth] = useState(0);
  useEffect(() => {
    const element = ref.current;
    if (!element) return;
    // A hidden tab has no width, and keeps its last drawing.
    const sizes = new ResizeObserver(() => element.clientWidth > 0 && setWidth(element.clientWidth));
    const sightings = new IntersectionObserver(
      (entries) => entries.some(({ isIntersecting }) => isIntersecting) && sizes.observe(element),
      { rootMargin: '400px' },
    );
    sightings.observe(element);
    return () => [sizes, sightings].forEach((observer) => observer.disconnect());
  }, [ref]);
  return width;
}

export function Plot({ chart, size }: { chart: Chart; size: ChartSize }): ReactNode {
  const ref = useRef<HTMLDivElement>(null);
  const width = useWidthOnceNear(ref);
  const isDark = useIsDark();
  const [failed, setFailed] = useState(false);
  const height = heightOf(chart, size);

  useEffect(() => {
    const element = ref.current;
    if (!element || width === 0) return;
    let isCurrent = true;
    let erase: (() => void) | undefined;
    inTurn(async () => {
      const plotly = await loadPlotly();
      if (!isCurrent) return;
      const { data, layout } = toFigure(chart, readPalette());
      erase = () => plotly.purge(element);
      await plotly.newPlot(element, data, { ...layout, width, height }, CONFIG);
    }).catch(() => isCurrent && setFailed(true));
    return () => {
      isCurrent = false;
      erase?.();
    };
  }, [chart, width, height, isDark]);

  if (failed) return <p className="muted small">This chart could not be drawn.</p>;
  return (
    <div ref={ref} role="img" aria-label={`Chart: ${chart.title}`} style={{ height, overflow: 'hidden' }} />
  );
}

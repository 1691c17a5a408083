// What is shown of the evidence, as plain data: the words, the figures and the charts. The HTML report and
// the app both draw these sections, so neither has wording of its own. Any string may be a user's text.
import type { Grade, Verdict } from '../core/verdict';
import type { Histogram } from '../evaluate/bins';
import type { Course, Detection, Measure } from '../evaluate/synthesis/types';

/** A verdict with the word that stands on its badge. */
export interface Judgement extends Verdict {
  label: string;
}

/** Which colour a series has: that of real cells, of cells that were made, or the grey of held-out rows. */
export type Role = 'real' | 'made' | 'holdout';

/** An axis of bins or names. */
export interface Axis {
  title?: string;
  labels: string[];
  /** What is printed for each label: cut short, or empty where there is no room. */
  ticks: string[];
  /** Whether the ticks need turning to fit under a chart. */
  slanted: boolean;
}

interface Captioned {
  title: string;
  /** How to read the chart, or what it shows. */
  caption?: string;
  verdict?: Judgement;
}

/** Shares from 0 to 1. */
export interface BarChart extends Captioned {
  kind: 'bars';
  x: Axis;
  series: { name: string; role: Role; values: number[] }[];
  /** A line, and a band around it. They are counted in bins, from the middle of the first. */
  mark?: { at: number; from: number; to: number };
}

export interface HeatMap extends Captioned {
  kind: 'heat';
  x: Axis;
  /** From the top down. */
  y: Axis;
  values: number[][];
  /** The value of full colour. `signed` has one colour up to `max` and another down to `-max`. */
  max: number;
  colour: Role | 'signed';
  unit: 'share' | 'number';
  /** What to print in the cells, if anything. */
  texts?: string[][];
}

export interface ScatterPlot extends Captioned {
  kind: 'points';
  x: { title: string; values: number[]; range: [number, number] };
  y: { title: string; values: number[]; range: [number, number] };
  /** A name for each point, where they are few. */
  names?: string[];
  /** Dashed lines where the ideal lies. */
  ideal: { x?: number; y?: number };
}

/** A course over time, with its spread and perhaps single people's thin lines. */
export interface LineChart extends Captioned, Course {
  kind: 'lines';
  x: Axis;
  range: [number, number];
  unit: 'share' | 'number';
  role: Role;
}

export type Chart = BarChart | HeatMap | ScatterPlot | LineChart;

export interface KeyFigure {
  label: string;
  value: string;
  /** What to hold the value against. */
  beside: string;
  verdict: Judgement;
  /** What is measured. */
  meaning: string;
}

export type TableCell = string | Judgement | { marked: string };

export type Block =
  | { kind: 'text'; text: string }
  | { kind: 'list'; tone: 'plain' | 'alarm' | 'quiet'; items: string[] }
  | { kind: 'figures'; figures: KeyFigure[] }
  | { kind: 'table'; caption: string; head: string[]; rows: TableCell[][] }
  | { kind: 'charts'; size: ChartSize; charts: Chart[] };

/** Three to a line, two, or one. */
export type ChartSize = 'small' | 'medium' | 'wide';

export interface Section {
  id: string;
  title: string;
  verdict?: Judgement;
  blocks: Block[];
  /** Sections within this one, which are shown folded. */
  parts?: Section[];
}

const LABELS: Record<Grade, string> = { good: 'Good', fair: 'Fair', poor: 'Poor', unknown: 'Unclear' };

export const judged = (verdict: Verdict): Judgement => ({ ...verdict, label: LABELS[verdict.grade] });

/** The badge alone, for a narrow place. */
export const badgeOf = ({ grade }: Verdict): Judgement => judged({ grade, text: '' });

export const text = (words: string): Block => ({ kind: 'text', text: words });

/** These three give no block for no content, so they can be spread into a section as they are. */
export const list = (tone: 'plain' | 'alarm' | 'quiet', items: readonly string[]): Block[] =>
  items.length > 0 ? [{ kind: 'list', tone, items: [...items] }] : [];

export const table = (caption: string, head: string[], rows: TableCell[][]): Block[] =>
  rows.length > 0 ? [{ kind: 'table', caption, head, rows }] : [];

export const charts = (size: ChartSize, shown: Chart[]): Block[] =>
  shown.length > 0 ? [{ kind: 'charts', size, charts: shown }] : [];

type Row = [
  label: string,
  measure: Measure | Detection | null,
  spell: (value: number) => string,
  meaning: string,
];

export const keyFigures = (rows: Row[], fresh = 'fresh real rows'): KeyFigure[] =>
  rows.flatMap(([label, measure, spell, meaning]): KeyFigure[] => {
    if (!measure) return [];
    const beside = `${fresh}: ${spell(measure.fresh)}`;
    const limits = 'limits' in measure ? measure.limits : [];
    return [
      {
        label,
        value: spell(measure.value),
        beside,
        verdict: judged(measure.verdict),
        meaning: [meaning, ...limits].join(' '),
      },
    ];
  });

const LONGEST_TICK = 16;
/** About as many letters as fit side by side under a small chart. */
const LETTERS_ACROSS = 40;

function shorten(label: string): string {
  const letters = [...label.replace(/\s+/g, ' ')];
  return letters.length > LONGEST_TICK ? `${letters.slice(0, LONGEST_TICK - 1).join('')}…` : letters.join('');
}

/** Names are all printed. Of the bins of a scale, only as many as fit. */
export function axis(labels: string[], ordered: boolean, title?: string): Axis {
  const short = labels.map(shorten);
  const room = Math.max(1, ...short.map(({ length }) => length)) + 2;
  if (!ordered) return { title, labels, ticks: short, slanted: room * labels.length > LETTERS_ACROSS };
  const every = Math.ceil((room * labels.length) / LETTERS_ACROSS);
  const first = every > 1 && labels[0].startsWith('<') ? 1 : 0;
  return {
    title,
    labels,
    ticks: short.map((tick, bin) => (bin % every === first ? tick : '')),
    slanted: false,
  };
}

/** Real beside made, over the same bins. */
export function pairedBars(
  title: string,
  { labels, ordered, real, made }: Histogram,
  names: { real: string; made: string; role?: Role },
): BarChart {
  const series: BarChart['series'] = [
    { name: names.real, role: names.role ?? 'real', values: real },
    { name: names.made, role: 'made', values: made },
  ];
  return { kind: 'bars', title, x: axis(labels, ordered), series };
}

/** A range that holds the values with a little air, and is never empty. */
export function rangeOf(values: number[]): [number, number] {
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const air = 0.08 * (high - low || Math.abs(low) || 1);
  return [low - air, high + air];
}

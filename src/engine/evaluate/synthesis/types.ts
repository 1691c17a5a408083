// The evidence about a twin, as plain data that survives JSON. Shares run from 0 to 1, and `column` is a
// position in the real table. docs/privacy.md says how each figure is measured.
import type { Grade, Verdict } from '../../core/verdict';
import type { EntitySummary } from '../../preprocess/entities';
import type { GeneratedTexts, SynthesizeOptions } from '../../synthesize/types';
import type { Histogram } from '../bins';
import type { HitRate } from './attacks/membership';
import type { RiskFigure } from './attacks/risk';
import type { ComparedAnalysis } from './coefficient-types';
import type { Figure } from './figure';
import type { Utility } from './utility';

export interface Measure extends Figure {
  verdict: Verdict;
}

export interface Detection extends Measure {
  /** Why the figure may be too low, a sentence each. */
  limits: string[];
}

export interface ColumnFidelity extends Measure {
  column: number;
  name: string;
  histogram: Histogram;
  gaps: { real: number; made: number };
}

/** Two joint distributions: `real[y][x]` is a share of the rows that have both cells. */
export interface PairView {
  x: { column: number; name: string; labels: string[]; ordered: boolean };
  y: { column: number; name: string; labels: string[]; ordered: boolean };
  real: number[][];
  made: number[][];
}

/** A part of the evidence, which is never better than the worst of its figures and faults. */
interface Part {
  verdict: Verdict;
  /** The faults and concerns that give it that grade, in words. None if it is good. */
  reasons: string[];
}

export interface Fidelity extends Part {
  shape: Measure;
  trend: Measure | null;
  detection: Detection | null;
  columns: ColumnFidelity[];
  /** Among the most related columns: Pearson's r for two numbers, else Cramér's V. */
  associations: { names: string[]; real: number[][]; made: number[][] };
  /**
   * The pair that is most related in the real rows, and the one whose relation changed most.
   * They go into reports, so a cell that few people hold is 0.
   */
  strongestPair: PairView | null;
  weakestPair: PairView | null;
}

export interface Usefulness extends Utility {
  verdict: Verdict;
  target: { column: number; name: string };
  metric: 'accuracy' | 'r2';
}

export interface ClosePair {
  /** Rows of the given tables, from 0. */
  realRow: number;
  twinRow: number;
  distance: number;
  /** The cells of the compared columns, as they are written. */
  real: string[];
  made: string[];
}

export interface Risk extends Measure, RiskFigure {
  /** The columns that carry the risk, unless it is good or unclear. */
  columns: string[];
}

export interface SecretRisk extends Omit<RiskFigure, 'fresh' | 'noise'> {
  name: string;
  /** Whether it is higher than chance would make the highest of so many. */
  standsOut: boolean;
}

export interface Attacks {
  /** What an outsider was taken to know and to seek. Null if each column was the secret in turn. */
  known: string[] | null;
  secret: string[] | null;
  singlingOut: Risk;
  /** These need two columns. `parts` are the two that linkability tries to join. */
  linkability: Risk | null;
  inference: Risk | null;
  parts: [string[], string[]] | null;
  /** The risk of inference for each secret, the surest first. */
  secrets: SecretRisk[];
  /** Whether the twin was too large to search whole, which understates linkability and inference. */
  isSampled: boolean;
}

export interface Privacy extends Part {
  dcrShare: Measure | null;
  distance: Measure;
  ratio: Measure;
  exactCopies: Measure;
  nearCopies: Measure;
  reuse: Measure;
  /** The same among numbers and dates alone, where many categories cannot thin it out. */
  loneNumbers: Measure | null;
  /** The AUC of a test by nearness, that of one by density, and the latter's hits at few false alarms. */
  membership: Measure | null;
  densityMembership: Measure | null;
  hitRate: (Measure & HitRate) | null;
  attacks: Attacks | null;
  /** Of the distance to the closest real row, and of its ratio to the second closest. `real` is unseen rows. */
  distances: Histogram;
  ratios: Histogram;
  /** The columns that reuse one-off values more than fresh rows would. */
  reusedColumns: (Figure & { name: string })[];
  /** Real rows, so only where `showRows` asked for them. */
  closest: { names: string[]; pairs: ClosePair[] } | null;
  /** What these figures do not prove, one sentence each. */
  limits: string[];
}

/** Of people summed up in one row each. The last two need a holdout. */
export interface WholePrivacy {
  nearCopies: Measure;
  dcrShare: Measure | null;
  /** The AUC of the test by density. */
  membership: Measure | null;
}

/** What holds within real people. The figure is the share of people with several rows who break it. */
export interface Invariant extends Measure {
  kind: 'broken-constants' | 'time-backwards' | 'out-of-step' | 'repeated-keys';
  columns: string[];
}

/** How much carries over to a person's next row, from -1 to 1. The figure is the gap between the two. */
export interface Persistence extends Measure {
  name: string;
  real: number;
  made: number;
}

/** A value at each point, or null where there is none or too few people reach it. */
export type Line = (number | null)[];

export interface Course {
  /** The median, or the share of a label. */
  middle: Line;
  /** The quartiles. */
  band: { low: Line; high: Line } | null;
  /** Single people, so only where `showTrajectories` asked for them. */
  lines: Line[];
}

export interface Courses {
  /** The points are times, or places among a person's rows. */
  title: string;
  labels: string[];
  /** For a category, `label` is the one whose share is followed. */
  columns: { name: string; label: string | null; real: Course; made: Course }[];
}

/** The verdict is of their likeness. Their privacy counts in that of the twin. */
export interface Trajectories extends Part {
  /** The Kolmogorov-Smirnov distance between the people's counts of rows. */
  lengths: Measure & { means: { real: number; made: number }; histogram: Histogram };
  invariants: Invariant[];
  /** The mean gap over `columns`. */
  persistence: Measure | null;
  columns: Persistence[];
  detection: Detection | null;
  privacy: WholePrivacy;
  courses: Courses;
}

export interface Finding {
  kind:
    | 'copy'
    | 'noisy-copy'
    | 'copied-person'
    | 'copied-trajectories'
    | 'real-people'
    | 'reused-values'
    | 'leaked-text'
    | 'lost-relations'
    | 'dropped-category'
    | 'invented-category'
    | 'impossible-pair'
    | 'wrong-shape'
    | Invariant['kind']
    | 'lost-persistence'
    | 'wrong-lengths'
    | 'orphaned-keys'
    | 'wrong-counts'
    | 'broken-order'
    | 'flipped-conclusion'
    | 'shifted-coefficient';
  text: string;
  /** The columns that it lies in. None if it is of whole rows. */
  columns: string[];
}

/** What to make differently. */
export interface Remedy {
  /** In words, as on a button. */
  label: string;
  /** The same for `lacuna synthesize`. */
  flags: string[];
  /** The same as options of `synthesize`, to be laid over those that made the twin. */
  options: Pick<
    SynthesizeOptions,
    'method' | 'settings' | 'effort' | 'entity' | 'minCategoryRows' | 'leaveOut'
  >;
  /** If set, `redrawCloseRows` mends this twin, and none need be made anew. */
  redraws?: true;
}

/** A fault makes the verdict poor. */
export interface Fault extends Finding {
  /** Null if there is nothing left to try. */
  remedy: Remedy | null;
}

/** Whatever else keeps the verdict from being good. */
export interface Concern {
  grade: Exclude<Grade, 'good'>;
  text: string;
  remedy: Remedy | null;
}

export interface TwinEvidence {
  shape: number;
  /** Null where a figure cannot be measured, for want of rows, of columns or of a holdout. */
  trend: number | null;
  detection: number | null;
  dcrShare: number | null;
  copies: number;
  /** Accuracy or R² on real rows of a model that learnt from the twin. */
  utility: number | null;
  /** Risks from 0 to 1. `privacy.attacks` has their intervals. */
  singlingOut: number | null;
  linkability: number | null;
  inference: number | null;
  verdict: Verdict;
  faults: Fault[];
  concerns: Concern[];
  notes: string[];
  rows: { real: number; holdout: number; synthetic: number };
  people: { real: number; holdout: number };
  /** Null if every row was taken for a different person. */
  entity: EntitySummary | null;
  fidelity: Fidelity;
  /** Null unless people have several rows, and the twin says whose its rows are. */
  trajectories: Trajectories | null;
  usefulness: Usefulness | null;
  /** Null unless a regression was asked for. */
  analysis: ComparedAnalysis | null;
  privacy: Privacy;
  /** Only for a twin made here, by a method that generates text. */
  texts?: GeneratedTexts[];
}

export interface ComparedGenerator {
  method: string;
  title: string;
  /** From 1: the most private grade first, and within a grade the hardest to detect. */
  rank: number;
  seconds: number;
  shape: Measure;
  trend: Measure | null;
  detection: Measure | null;
  dcrShare: Measure | null;
  exactCopies: Measure;
  fidelity: Verdict;
  privacy: Verdict;
  /** The first reason for each of those two that is fair or poor. */
  reasons: string[];
}

export interface GeneratorComparison {
  verdict: Verdict;
  /** Best first. */
  methods: ComparedGenerator[];
  declined: { method: string; title: string; reason: string }[];
  notes: string[];
}

// The evidence about a twin of several tables, as plain data. docs/privacy.md says how each figure is measured.
import type { Verdict } from '../../core/verdict';
import type { Histogram } from '../bins';
import type {
  Concern,
  Detection,
  Fault,
  Finding,
  Measure,
  TwinEvidence,
  WholePrivacy,
} from '../synthesis/types';

export interface LinkEvidence {
  /** As it is typed: `visits.patient_id=patients.patient_id`. */
  text: string;
  child: string;
  parent: string;
  /** The child's rows whose key the parent lacks. */
  orphans: { real: number; made: number };
  /** The rows of the twin's parent that repeat another's key. */
  repeatedKeys: number;
  /**
   * The Kolmogorov-Smirnov distance between the parents' counts of children. Under a public parent, the total
   * variation between the shares of children that each of its rows has.
   */
  counts: Measure;
  /** Children a parent. */
  means: { real: number; made: number };
  /** Null under a public parent. */
  histogram: Histogram | null;
}

/** Both are `table.column`. The figure is the share of privacy units with a row that breaks the order. */
export interface OrderEvidence extends Measure {
  earlier: string;
  later: string;
  unit: string;
}

/** Spearman's r for two numbers, else Cramér's V. The figure is the gap between the two. */
export interface Relation extends Measure {
  names: [string, string];
  real: number;
  made: number;
}

/** The relations that run through one table's rows. The figure is the share of their strength that is kept. */
export interface RelationsEvidence extends Measure {
  table: string;
  pairs: Relation[];
}

/** A top private table's row, with all that hangs from it. */
export interface UnitEvidence {
  table: string;
  below: string[];
  detection: Detection | null;
  privacy: WholePrivacy;
  /** Of copied people. */
  faults: Finding[];
}

export interface TableEvidence {
  name: string;
  isPublic: boolean;
  rows: { real: number; synthetic: number };
  /** Null for a public table, and for one that has too little to compare. */
  evidence: TwinEvidence | null;
  whyNot: string | null;
}

export interface LinkedEvidence {
  verdict: Verdict;
  /** Over all tables and units. */
  privacy: Verdict;
  faults: Fault[];
  concerns: Concern[];
  notes: string[];
  links: LinkEvidence[];
  orders: OrderEvidence[];
  relations: RelationsEvidence[];
  units: UnitEvidence[];
  tables: TableEvidence[];
}

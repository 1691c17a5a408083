// Several tables and the links between them. A table is named by `NamedTable.name`, and a column by its key.
import type { JobControl, JobOptions, JobSummary } from '../job/types';
import type { SynthesizeOptions, TwinColumn, TwinSummary, WithheldLabels } from '../synthesize/types';
import type { Table } from '../table/table';

export interface NamedTable {
  name: string;
  table: Table;
}

export interface LinkEnd {
  table: string;
  column: string;
}

/** A foreign key in a child table, and the key in its parent that it points to. */
export interface Link {
  /** As it is typed in `links` and `skipLinks`: `visits.patient_id=patients.patient_id`. */
  text: string;
  child: LinkEnd;
  parent: LinkEnd;
  origin: 'found' | 'given';
  /** Whether no parent has two children. */
  oneToOne: boolean;
  /** How many of the child's rows have no key, and how many have one that the parent lacks. */
  empty: number;
  orphans: number;
  /** How many find their parent only if case, spaces, leading zeros or a prefix are ignored. */
  respelt: number;
  /** How many of the parent's rows have no child. */
  childless: number;
}

export interface SchemaOptions {
  /** Links besides those that are found. One replaces the link that was found for its column. */
  links?: readonly string[];
  /** Found links to leave out, each by its text or by its child's column: `visits.doctor_id`. */
  skipLinks?: readonly string[];
  /** True by default. */
  findLinks?: boolean;
  /** Reference tables, which are passed on as they are and keep their keys. */
  public?: readonly string[];
}

export interface SchemaTable {
  name: string;
  rows: number;
  isPublic: boolean;
  /** Of a private table with private parents: the text of the link to the one that its rows belong to. */
  belongsTo?: string;
  /** Of a private table: the table whose row, with all that hangs from it, is protected as one person. */
  unit?: string;
}

/** What keeps a twin from being made. */
export interface SchemaProblem {
  cause: 'cycle' | 'duplicate keys' | 'no match' | 'date key' | 'private parent' | 'all public';
  /** Names the place, and says how to go on. */
  message: string;
  /** The texts of the links that it is about. */
  links: string[];
}

/** Plain data, without any cell. */
export interface LinkedSchema {
  /** Parents before their children, as far as cycles allow. */
  tables: SchemaTable[];
  links: Link[];
  /** Links that the values allow and the names do not bear out. They are not in force until they are given. */
  possibleLinks: Link[];
  /** The table whose rows the option `rows` counts. */
  top?: string;
  problems: SchemaProblem[];
  warnings: string[];
}

/** The options that name columns, and so belong to one table. */
export type TableOptions = Pick<
  SynthesizeOptions,
  'keep' | 'leaveOut' | 'time' | 'entity' | 'rules' | 'skipRules' | 'leaveEmpty' | 'descriptions'
>;

export interface LinkedOptions
  extends
    SchemaOptions,
    Pick<JobOptions, 'method' | 'seed' | 'effort' | 'settings' | 'findRules' | 'fillAll'>,
    Pick<SynthesizeOptions, 'gaps' | 'minCategoryRows'> {
  /** How many rows the schema's `top` table gets. The other private tables grow or shrink with it. */
  rows?: number;
  /** Keeps a tenth of the privacy units from the method, each with all that hangs from it. */
  holdBack?: boolean;
  /** By the table's name. */
  tables?: Readonly<Record<string, TableOptions>>;
}

export interface LinkedSummary extends Omit<JobSummary, 'rules'> {
  /** In the order given. A private table has a summary of its own, over its own columns and with its own warnings. */
  tables: { name: string; rows: number; isPublic: boolean; summary?: TwinSummary }[];
  /** The texts of the links, all of which resolve. */
  links: string[];
  /** What holds across tables in every row: `loans.date>=accounts.opened`, `items.price=products.price`. */
  rules: string[];
}

export interface LinkedGeneratorInfo {
  method: string;
  /** `rows` are the real table's. */
  tables: {
    name: string;
    rows: number;
    isPublic: boolean;
    columns: Pick<TwinColumn, 'name' | 'type' | 'treatment'>[];
  }[];
  links: string[];
  /** The table whose rows the option `rows` counts. */
  top: string;
  /** What its file holds of the real data, in sentences. */
  holds: string[];
  /** Why it has no file. */
  cannotSave?: string;
}

export interface LinkedGenerator {
  about: LinkedGeneratorInfo;
  save(): Promise<Uint8Array<ArrayBuffer>>;
  /** The rows and the seed are by default those given when fitting. */
  sample(
    options: Pick<LinkedOptions, 'rows' | 'seed'> & JobControl,
  ): Promise<{ tables: NamedTable[]; summary: LinkedSummary }>;
}

/** `table` is the twin. That of a public table has the source's cells, and nothing else of its file. */
export interface TwinTable extends NamedTable {
  source: Table;
  isPublic: boolean;
  /** Absent for a public table. */
  summary?: TwinSummary;
  /** The rows of the source that were learnt from, and those held back. Orphans are in neither. */
  seenRows: Int32Array;
  heldBackRows: Int32Array;
  /** For the table's owner alone. */
  withheld: WithheldLabels[];
}

export interface LinkedTwin {
  schema: LinkedSchema;
  /** In the order given. */
  tables: TwinTable[];
  summary: LinkedSummary;
  /** Makes more tables without fitting again, and can be saved. */
  generator: LinkedGenerator;
  /** @internal The one that made it. */
  runtime: JobControl['runtime'];
}

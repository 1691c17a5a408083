// Calls that open a file and look at it.
import {
  checkBytes,
  checkConditions,
  checkRule,
  exampleCsv,
  InputError,
  isGeneratorFile,
  isPrivateGeneratorFile,
  isImputerFile,
  isLinkedGeneratorFile,
  openGenerator,
  openImputer,
  countNotApplicable,
  proposeRules,
  readTable,
  reviseTable,
  type Control,
  type ProposedRule,
  type ReadOptions,
  type RuleReport,
  type Table,
} from '../engine/index';
import { openLinkedSheets, openSavedTables, openTableSet } from './linked/open';
import type { LinkedFile } from './linked/summaries';
import { openPrivate } from './private';
import type { Session } from './session';
import {
  summariseGenerator,
  summariseImputer,
  summariseTable,
  type OpenFile,
  type TableSummary,
} from './summaries';

const proposals = new WeakMap<Table, ProposedRule[]>();

async function proposedFor(table: Table, control: Control): Promise<ProposedRule[]> {
  const rules = proposals.get(table) ?? (await proposeRules(table, control));
  proposals.set(table, rules);
  return rules;
}

export interface RuleChoices {
  id: string;
  addedRules: readonly string[];
  skippedRules: readonly string[];
}

/** The skip patterns that are found and switched on, and the user's own rules. */
export async function skipsUnder(
  session: Session,
  { id, addedRules, skippedRules }: RuleChoices,
  control: Control,
): Promise<string[]> {
  const table = session.tableWith(id);
  const found = (await proposedFor(table, control))
    .filter(({ text, byDefault, leavesEmpty }) => leavesEmpty && byDefault && !skippedRules.includes(text))
    .map(({ text }) => text);
  return [...found, ...addedRules];
}

export interface Source {
  name: string;
  /** A list of files is opened as linked tables. */
  content: Blob | File[] | 'example';
}

interface Opening {
  source: Source;
  options: ReadOptions;
  base: string;
}

function keepTable(session: Session, table: Table, options: ReadOptions, control: Control): TableSummary {
  control.signal?.throwIfAborted();
  return summariseTable(session.holdTable(table), session.name, table, options);
}

/** Without what was said of any other column. */
function forColumns(options: ReadOptions, keys: readonly string[]): ReadOptions {
  const only = <Value>(record: Record<string, Value> = {}): Record<string, Value> =>
    Object.fromEntries(Object.entries(record).filter(([key]) => keys.includes(key)));
  return {
    ...options,
    types: only(options.types),
    kinds: only(options.kinds),
    orders: only(options.orders),
    markers: only(options.markers),
    fillBounds: options.fillBounds?.filter((key) => keys.includes(key)),
  };
}

export const tableCalls = {
  async open(
    session: Session,
    { source, options, base }: Opening,
    control: Control,
  ): Promise<OpenFile | LinkedFile> {
    const { name, content } = source;
    session.name = name;
    session.base = base;
    if (Array.isArray(content)) return openTableSet(session, content, control);
    if (content !== 'example') checkBytes(content.size, 'The file is');
    const bytes =
      content === 'example'
        ? new TextEncoder().encode(exampleCsv())
        : new Uint8Array(await content.arrayBuffer());
    if (isLinkedGeneratorFile(bytes)) return openSavedTables(session, bytes);
    if (isPrivateGeneratorFile(bytes)) return openPrivate(session, bytes);
    if (isImputerFile(bytes)) {
      session.imputer = await openImputer(bytes);
      return summariseImputer(name, session.imputer.about);
    }
    if (isGeneratorFile(bytes) || name.endsWith('.lacuna')) {
      session.generator = await openGenerator(bytes);
      return summariseGenerator(name, session.generator.about);
    }
    const table = await readTable(bytes, { name, ...options, ...control });
    const sheets = content instanceof File && (await openLinkedSheets(session, content, table, control));
    return sheets || keepTable(session, table, options, control);
  },

  async revise(session: Session, options: ReadOptions, control: Control): Promise<TableSummary> {
    return keepTable(session, await reviseTable(session.table, { ...options, ...control }), options, control);
  },

  /** Takes the file apart in another way. What was said of a column holds on if there is still one of its name. */
  async relayout(session: Session, options: ReadOptions, control: Control): Promise<TableSummary> {
    const bare = await reviseTable(session.table, { ...forColumns(options, []), ...control });
    const kept = forColumns(
      options,
      bare.columns.map(({ key }) => key),
    );
    try {
      return keepTable(session, await reviseTable(bare, { ...kept, ...control }), kept, control);
    } catch (error) {
      // Its cells may have changed too much for that, such as the labels of an order.
      if (!(error instanceof InputError)) throw error;
      return keepTable(session, bare, forColumns(options, []), control);
    }
  },

  proposeRules: (session: Session, { id }: { id: string }, control: Control): Promise<ProposedRule[]> =>
    proposedFor(session.tableWith(id), control),

  /** For each column, the gaps that a fill would leave empty under these choices. */
  countNotApplicable: async (session: Session, choices: RuleChoices, control: Control): Promise<number[]> =>
    countNotApplicable(session.tableWith(choices.id), await skipsUnder(session, choices, control)),

  checkRule: (session: Session, { id, text }: { id: string; text: string }): RuleReport =>
    checkRule(session.tableWith(id), text),

  checkConditions: (session: Session, { id, where }: { id: string; where: string[] }): { matching: number } =>
    checkConditions(session.tableWith(id), where),
};

// What the user has chosen, and the requests that follow from it.
import type { MethodInfo, MissingMechanism } from '../../engine/index';
import type { ComparisonRequest, FillRequest, TwinRequest } from '../../worker/requests';
import type { ColumnSummary, TableSummary } from '../../worker/summaries';
import { useApp } from './store';
import { FIRST_CHOICES, type Choices, type JobKind, type PrivateChoices } from './choice-fields';

export const JOBS = { fill: 'impute', twin: 'synthesize' } as const;

export const MAX_TWIN_ROWS = 10_000_000;

export function choose(changes: Partial<Choices>): void {
  useApp.setState(({ choices }) => ({ choices: { ...choices, ...changes } }));
}

export function chooseMethod(kind: JobKind, name: string): void {
  choose({ methods: { ...useApp.getState().choices.methods, [kind]: name } });
}

export function choosePrivacy(changes: Partial<PrivateChoices>): void {
  choose({ privacy: { ...useApp.getState().choices.privacy, ...changes } });
}

export function describeColumn(key: string, text: string): void {
  choose({ descriptions: { ...useApp.getState().choices.descriptions, [key]: text } });
}

/** A column may be called `constructor`. */
export const descriptionOf = ({ descriptions }: Pick<Choices, 'descriptions'>, key: string): string =>
  Object.hasOwn(descriptions, key) ? descriptions[key] : '';

/** The list with or without the item. */
export const toggled = (list: readonly string[], item: string, present: boolean): string[] => [
  ...list.filter((other) => other !== item),
  ...(present ? [item] : []),
];

/** Forgets all that names a column, and keeps how the user likes to work. */
export function forgetTableChoices(): void {
  const { backend, effort, seed, methods } = useApp.getState().choices;
  useApp.setState({ choices: { ...FIRST_CHOICES, backend, effort, seed, methods } });
}

export const methodsFor = ({ methods }: TableSummary, kind: JobKind): MethodInfo[] =>
  methods.filter((method) => method[JOBS[kind]]);

/** The one difference between methods that a user must know before choosing: whether there is a wait. */
export function methodGroups(methods: MethodInfo[]): { title: string; methods: MethodInfo[] }[] {
  const others = methods.filter(({ name }) => name !== 'auto');
  return [
    { title: 'The default', methods: methods.filter(({ name }) => name === 'auto') },
    { title: 'Quick', methods: others.filter(({ trains }) => !trains) },
    { title: 'Slower: train a network on your table', methods: others.filter(({ trains }) => trains) },
  ];
}

export function chosenMethod(table: TableSummary, choices: Choices, kind: JobKind): MethodInfo {
  const methods = methodsFor(table, kind);
  return methods.find(({ name }) => name === (choices.methods[kind] ?? 'auto')) ?? methods[0];
}

/** A key may be a position, such as `#3`. */
export const labelOf = ({ columns }: TableSummary, key: string): string =>
  columns.find((column) => column.key === key)?.label ?? key;

export const isModelled = ({ type }: ColumnSummary): boolean =>
  type === 'number' || type === 'category' || type === 'date';

export const fillableColumns = ({ columns, rows }: TableSummary): ColumnSummary[] =>
  columns.filter((column) => isModelled(column) && column.missing > 0 && column.missing < rows);

export const columnsToFill = (table: TableSummary, { skippedColumns }: Choices): ColumnSummary[] =>
  fillableColumns(table).filter(({ key }) => !skippedColumns.includes(key));

/** A method's two jobs may differ in their settings. */
function settingsOf({ name, settingsFor }: MethodInfo, choices: Choices, kind: JobKind) {
  const settings = Object.entries(choices.settings[name] ?? {}).filter(([key]) =>
    settingsFor[JOBS[kind]].some((setting) => setting.key === key),
  );
  return Object.fromEntries(settings);
}

function methodOptions(table: TableSummary, choices: Choices, kind: JobKind) {
  const method = chosenMethod(table, choices, kind);
  return { method: method.name, settings: settingsOf(method, choices, kind) };
}

function sharedOptions(choices: Choices) {
  const { seed, effort, addedRules, skippedRules, entity, time } = choices;
  const described = Object.entries(choices.descriptions).filter(([, text]) => text.trim());
  const descriptions = Object.fromEntries(described);
  return { descriptions, seed, effort, rules: addedRules, skipRules: skippedRules, entity, time };
}

function fillOptions(table: TableSummary, choices: Choices) {
  const columns =
    choices.skippedColumns.length > 0 ? columnsToFill(table, choices).map(({ key }) => key) : undefined;
  return { ...sharedOptions(choices), columns };
}

function twinOptions(choices: Choices) {
  const { gaps, minCategoryRows, keep, leaveOut } = choices;
  return { ...sharedOptions(choices), gaps, minCategoryRows, keep, leaveOut };
}

export function fillRequest(table: TableSummary, choices: Choices): FillRequest {
  const analysis = (choices.draws > 1 && choices.analysis.trim()) || undefined;
  return {
    kind: 'fill',
    options: { ...methodOptions(table, choices, 'fill'), ...fillOptions(table, choices), analysis },
    draws: choices.draws,
  };
}

export function twinRequest(table: TableSummary, choices: Choices): TwinRequest {
  const { rows, where } = choices;
  return {
    kind: 'twin',
    options: { ...methodOptions(table, choices, 'twin'), ...twinOptions(choices), rows, where },
  };
}

/** Each method runs as the job's button would run it. */
export function comparisonRequest(
  table: TableSummary,
  choices: Choices,
  { job, methods, pattern }: { job: JobKind; methods: readonly string[]; pattern?: MissingMechanism },
): ComparisonRequest {
  const compared = table.methods.filter(({ name }) => methods.includes(name));
  const settings = Object.fromEntries(compared.map((own) => [own.name, settingsOf(own, choices, job)]));
  return job === 'fill'
    ? { id: table.id, job, options: { ...fillOptions(table, choices), methods, settings, pattern } }
    : { id: table.id, job, options: { ...twinOptions(choices), methods, settings } };
}

export const gapCount = (columns: readonly ColumnSummary[]): number =>
  columns.reduce((total, { missing }) => total + missing, 0);

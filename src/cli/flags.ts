// Every command and flag, once. The parser and the help are both made from these tables.

export const COMMANDS = {
  inspect: {
    files: ['FILE'],
    more: true,
    help: 'Describe the columns, gaps and rules of a table, or the links of several, as JSON',
  },
  impute: {
    files: ['FILE'],
    more: true,
    help: 'Fill the gaps of a table. Further files may hold its parents',
  },
  synthesize: {
    files: ['FILE'],
    more: true,
    help: 'Make a synthetic twin of a table or of linked tables, or more rows from a saved generator',
  },
  evaluate: { files: ['REAL', 'SYNTHETIC'], help: 'Score a twin from any tool, as JSON' },
  schema: { files: ['FILE'], help: 'Draft a Table Schema for a private twin, to be checked and edited' },
  methods: { files: [], help: 'List the methods and their settings, as JSON' },
  serve: { files: [], help: 'Serve the app to a browser on this computer' },
  'fetch-encoder': {
    files: [],
    help: 'Download the sentence encoder (24 MB) with which cacti reads column names',
  },
} as const;

export type Command = keyof typeof COMMANDS;

export interface Flag {
  commands: readonly Command[];
  /** What its value is called in the help. A switch has none. */
  value?: string;
  short?: string;
  repeats?: true;
  help: string;
}

const JOBS = ['impute', 'synthesize'] as const;
const SCORED = [...JOBS, 'evaluate'] as const;
const READERS = [...SCORED, 'inspect', 'schema'] as const;

// prettier-ignore
export const FLAGS = {
  output: { commands: JOBS, short: 'o', value: 'OUT', help: 'Where to write; its extension sets the format. For several tables, a folder. Default: standard output' },

  columns: { commands: ['impute'], value: 'A,B', repeats: true, help: 'Fill only these columns' },
  draws: { commands: ['impute'], value: 'M', help: 'Stack M randomly completed copies, with .imp and .id columns' },
  'with-original': { commands: ['impute'], help: "Put the incomplete table before the draws, as .imp 0, for R's as.mids" },
  analysis: { commands: SCORED, value: 'FORMULA', help: "A regression, 'y ~ a * b + I(a^2)': pooled over draws that suit it (20 by default), or compared between table and twin" },
  sensitivity: { commands: ['impute'], value: 'COLUMN', help: "Shift this column's drawn cells, and say where the analysis' conclusions tip" },
  model: { commands: ['impute'], value: 'FILE.lacuna', help: 'Fill with a saved imputer, which learns nothing from this table' },
  probabilities: { commands: ['impute'], value: 'FILE.csv', help: "List every label's probability in each filled category cell" },
  cells: { commands: ['impute'], value: 'FILE.csv', help: 'List each filled cell with its 90% interval or confidence' },
  'fill-bounds': { commands: ['impute'], value: 'A,B', repeats: true, help: 'In these columns, replace a bound such as <0.5 by a value beyond it' },
  'no-round': { commands: ['impute'], help: "Write estimates as they are, not at the column's precision" },

  rows: { commands: ['synthesize'], value: 'N', help: 'How many rows to make. Default: as many as the table has' },
  where: { commands: ['synthesize'], value: 'CONDITION', repeats: true, help: "Make only rows that meet it: 'age>=65', 'city=Porto|Braga'" },
  'continue-after': { commands: ['synthesize'], value: 'N', help: 'From a saved generator: new rows, with ids that go on after the N made before' },
  save: { commands: JOBS, value: 'FILE.lacuna', help: 'Save the fitted generator or imputer, to make or fill more rows later' },
  'no-gaps': { commands: ['synthesize'], help: 'Make complete rows, though the table has gaps' },
  'min-category': { commands: ['synthesize'], value: 'N', help: 'Leave out labels that fewer than N people hold. Default: 5' },
  keep: { commands: ['synthesize'], value: 'A,B', repeats: true, help: 'Model these columns, though they look personal' },
  'leave-out': { commands: ['synthesize'], value: 'A,B', repeats: true, help: 'Leave these columns empty in the twin' },
  'redraw-close': { commands: ['synthesize'], help: 'Draw rows again that are too close to a real one' },

  entity: { commands: ['impute', 'synthesize', 'evaluate', 'inspect', 'schema'], value: 'COLUMN', help: 'Whose each row is: a column, several as A,B, or "none". Default: found' },
  time: { commands: ['impute', 'synthesize', 'evaluate', 'inspect'], value: 'COLUMN', help: "What orders one entity's rows. Default: found" },

  link: { commands: [...JOBS, 'inspect'], value: 'LINK', repeats: true, help: 'A foreign key: visits.patient_id=patients.patient_id. Default: found' },
  'skip-link': { commands: [...JOBS, 'inspect'], value: 'TABLE.COLUMN', repeats: true, help: 'Drop the link that was found for this column' },
  'no-find-links': { commands: [...JOBS, 'inspect'], help: 'Use only the links that are given' },
  public: { commands: ['synthesize', 'inspect'], value: 'A,B', repeats: true, help: 'Pass these reference tables on as they are' },

  epsilon: { commands: ['synthesize'], value: 'E', help: 'Make the twin differentially private. 1 is usual, and less is stronger' },
  delta: { commands: ['synthesize'], value: 'D', help: "The guarantee's delta. Default: 1e-6" },
  schema: { commands: ['synthesize'], value: 'FILE.json', help: 'The labels and bounds that are public. "lacuna schema" drafts one' },
  'entity-rows': { commands: ['synthesize'], value: 'N', help: "With --epsilon, count at most N of one person's rows. Default: chosen with noise" },

  holdout: { commands: ['evaluate'], value: 'FILE', help: 'Real rows that the generator did not see' },
  target: { commands: ['synthesize', 'evaluate'], value: 'COLUMN', help: 'The column to predict for the utility score. Default: guessed' },
  known: { commands: ['synthesize', 'evaluate'], value: 'A,B', repeats: true, help: 'What an outsider knows of a person, for the attacks. Default: all but the secret' },
  secret: { commands: ['synthesize', 'evaluate'], value: 'A,B', repeats: true, help: 'What they must not learn. Default: each column in turn' },
  'show-rows': { commands: ['synthesize', 'evaluate'], help: 'Put the closest real rows in the report' },
  'show-trajectories': { commands: ['synthesize', 'evaluate'], help: "Draw a few real people's own lines in the report" },

  rule: { commands: JOBS, value: 'RULE', repeats: true, help: "Enforce a rule: 'start<=end', 'total=a+b', 'speed=km/hours', 'city->country'" },
  'leave-empty': { commands: JOBS, value: 'RULE', repeats: true, help: "Leave empty the cells that do not apply: 'pregnant if sex=m'" },
  'fill-all': { commands: JOBS, help: 'Fill also the gaps that were found not to apply' },
  'skip-rule': { commands: JOBS, value: 'RULE', repeats: true, help: 'Do not enforce this found rule' },
  'no-find-rules': { commands: JOBS, help: 'Enforce only the rules that are given' },

  method: { commands: JOBS, value: 'NAME', help: 'See "lacuna methods". Default: auto' },
  set: { commands: JOBS, value: 'KEY=VALUE', repeats: true, help: "One of the method's own settings" },
  describe: { commands: JOBS, value: 'NAME=TEXT', repeats: true, help: 'What a column means, for the methods that read it' },
  descriptions: { commands: JOBS, value: 'FILE', help: 'The same for many columns: a table of names and descriptions, or a JSON object' },
  graph: { commands: ['synthesize'], value: 'FILE', help: 'A dependency graph, for a method that takes one' },
  'no-early-exit': { commands: JOBS, help: 'Run every cell through all layers of the network' },
  effort: { commands: SCORED, value: 'LEVEL', help: 'fast, balanced or best. Default: balanced' },
  seed: { commands: SCORED, value: 'N', help: 'The same seed gives the same result. Default: 0' },
  backend: { commands: SCORED, value: 'NAME', help: 'auto, webgpu or cpu. Default: auto' },
  report: { commands: SCORED, value: 'FILE', repeats: true, help: 'Write the evidence as FILE.json or FILE.html' },
  tint: { commands: ['impute'], help: 'Colour the filled cells of a workbook' },
  'spreadsheet-safe': { commands: JOBS, help: 'Escape cells that a spreadsheet could run as formulas' },

  type: { commands: READERS, value: 'NAME=TYPE', repeats: true, help: 'number, category, date, id, text or empty' },
  kind: { commands: READERS, value: 'NAME=KIND', repeats: true, help: 'ordinal, choices, code, compass, duration, angle, magnitude, clock, workdays or plain' },
  order: { commands: READERS, value: 'NAME=A<B<C', repeats: true, help: "The order of a category's labels: 'size=low<mid<high'" },
  categorical: { commands: READERS, value: 'A,B', repeats: true, help: 'These are categories; the others are numbers if they can be' },
  missing: { commands: READERS, value: 'MARKER', repeats: true, help: 'Read this as a gap, such as -999' },
  marker: { commands: READERS, value: 'NAME=MARKER', repeats: true, help: "One column's markers of a gap, in place of those found. NAME= for none" },
  sheet: { commands: READERS, value: 'NAME', help: 'The worksheet to read, by name or position' },
  separator: { commands: READERS, value: 'CHARACTER', help: 'The separator, or "tab". Default: detected' },
  encoding: { commands: READERS, value: 'NAME', help: 'Such as windows-1252. Default: detected' },
  header: { commands: READERS, value: 'LINE', help: 'The line of the header, "yes" or "no". Default: detected' },
  answer: { commands: READERS, value: 'ID=VALUE', repeats: true, help: 'Answer a question that reading raised' },
  port: { commands: ['serve'], value: 'N', help: 'The port on 127.0.0.1, or 0 for any free one. Default: 4173' },
  quiet: { commands: [...READERS, 'fetch-encoder'], short: 'q', help: 'Print only warnings and errors to standard error' },
} as const satisfies Record<string, Flag>;

export type FlagName = keyof typeof FLAGS;

export const flagsOf = (command: Command): [FlagName, Flag][] =>
  (Object.entries(FLAGS) as [FlagName, Flag][]).filter(([, { commands }]) => commands.includes(command));

function aligned(rows: [string, string][]): string {
  const width = Math.max(...rows.map(([left]) => left.length));
  return rows.map(([left, right]) => `  ${left.padEnd(width)}  ${right}\n`).join('');
}

const usageOf = (command: Command): string =>
  ['lacuna', command, ...COMMANDS[command].files].join(' ') + ('more' in COMMANDS[command] ? '...' : '');

export function helpFor(command?: Command): string {
  if (!command) {
    const commands = (Object.keys(COMMANDS) as Command[]).map((name): [string, string] => [
      usageOf(name),
      COMMANDS[name].help,
    ]);
    return (
      'Fill the gaps in a table, or make a synthetic twin of it, on this computer.\n\n' +
      aligned([
        ...commands,
        ['lacuna COMMAND --help', "Show a command's flags"],
        ['lacuna --version', 'Show the version'],
      ]) +
      '\nExamples:\n  lacuna impute survey.csv -o filled.csv --report report.html\n' +
      "  lacuna synthesize patients.xlsx -o twin.csv --rows 500 --where 'age>=65'\n"
    );
  }
  const flags = flagsOf(command).map(([name, { short, value, repeats, help }]): [string, string] => [
    `${short ? `-${short}, ` : ''}--${name}${value ? ` ${value}` : ''}${repeats ? ' ...' : ''}`,
    help,
  ]);
  const heading = `Usage: ${usageOf(command)}${flags.length ? ' [FLAGS]' : ''}\n\n${COMMANDS[command].help}.`;
  const pipes = COMMANDS[command].files.length ? ' A file of "-" is standard input.' : '';
  return `${heading}${pipes}\n${flags.length ? `\n${aligned(flags)}` : ''}`;
}

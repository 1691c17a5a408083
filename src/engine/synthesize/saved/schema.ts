// The parts of a saved generator. Format 2 added to those of format 1, and files of both must go on opening.
import * as z from 'zod/mini';
import { bytes, integers, numbers, whole } from '../../core/schema';
import type { Stored } from '../../core/stored';
import { anyNumber, COLUMN_STYLE, path } from '../../job/saved/column-schema';
import { RULE, RULE_STATISTICS } from '../../rules/schema';
import { FORMATS, LIMITS } from '../../table';
import { FORMS } from '../disclosure/made-up';
import { STAND_IN_KINDS } from '../disclosure/stand-ins';

const index = whole(0, 2 ** 31);
const [text, flag, number] = [z.string(), z.boolean(), z.number()];
const [texts, indices] = [z.array(text), z.array(index)];
const pair = z.tuple([number, number]);
const heading = { name: text, path: z.optional(path), description: z.optional(text) };

export const layout = z.object({
  format: z.enum(FORMATS),
  header: flag,
  units: z.optional(z.array(z.tuple([text, text]))),
  separator: z.optional(text),
  newline: z.optional(z.enum(['\n', '\r\n', '\r']) as z.ZodMiniType<string>),
  encoding: z.optional(text),
  byteOrderMark: z.optional(flag),
  separatorLine: z.optional(flag),
  quoting: z.optional(z.enum(['all', 'text', 'header'])),
  tabbedText: z.optional(flag),
  arrowSchema: z.optional(text),
  wrapper: z.optional(texts),
  indent: z.optional(text),
});

const role = z.union([
  z.object({ treatment: z.enum(['modelled', 'empty']) }),
  z.object({
    treatment: z.literal('replaced'),
    kind: z.enum(STAND_IN_KINDS),
    note: text,
  }),
  z.object({ treatment: z.literal('left out'), note: text }),
]);

const labels = whole(0, LIMITS.rows);
const shape = z.object({
  places: z.array(text.check(z.minLength(1))),
  codes: whole(1, LIMITS.rows),
  isIp: z.optional(flag),
});
const shapes = z.array(shape).check(z.minLength(1));
/** A full filter would let nothing through. */
const real = bytes.check(z.refine((filter) => filter.some((byte) => byte < 255)));
export const recipe = z.union([
  z.object({ labels, series: z.object({ prefix: text, last: number, width: whole(1, 15), suffix: text }) }),
  z.object({ labels, shapes, real }),
  z.object({
    labels,
    sex: z.optional(z.object({ variable: index, ofLevel: z.array(whole(-1, 1)) })),
    madeUp: z.object({
      form: z.enum(FORMS),
      title: text,
      isUpperCase: flag,
      isOwn: flag,
      isDistinct: z.optional(flag),
      real,
    }),
  }),
  z.object({
    fine: z.object({ areas: z.array(z.object({ prefix: text, endings: z.array(shape) })), shapes, real }),
  }),
]);

const variable = z.object({
  ...heading,
  kind: z.enum(['number', 'category']),
  levels: whole(0, LIMITS.rows),
  /** Ascending, with how many rows hold each. The other rows are gaps. From format 2, rare numbers are smoothed. */
  values: numbers,
  counts: integers,
});

const gaps = z.object({
  learnt: z.array(
    z.object({ columns: indices, tie: z.optional(z.object({ variable: index, outcomes: integers })) }),
  ),
  others: z.array(z.object({ columns: indices, mask: bytes })),
  keys: integers,
});

const examples = z.object({
  labels: numbers,
  clues: z.array(z.object({ variable: index, weight: anyNumber, isCategory: flag, values: numbers })),
});

const prints = { keys: numbers, rows: integers, sketches: bytes };

const protection = z.object({
  minCategoryRows: index,
  entity: z.optional(
    z.object({
      columns: texts,
      count: index,
      certainty: z.enum(['given', 'found', 'unsure']),
      time: z.optional(text),
      constants: texts,
    }),
  ),
  withheld: z.array(z.object({ column: index, labels: index, cells: index })),
});

export const SAVED = z.object({
  method: text,
  settings: z.record(text, z.union([number, flag, text])),
  effort: z.enum(['fast', 'balanced', 'best']),
  seed: whole(0, 2 ** 32 - 1),
  rows: whole(1, LIMITS.rows),
  heldBack: index,
  twinRows: z.optional(whole(1, 1e9)),
  warnings: texts,
  /** Absent in format 1. */
  protection: z.optional(protection),
  layout,
  columns: z.array(z.object({ style: COLUMN_STYLE, role, recipe: z.optional(recipe) })).check(z.minLength(1)),
  nests: z.array(z.object({ column: index, fields: indices, hollow: z.enum(['[]', '{}']) })),
  /** One for each of the first variables. The gap indicators follow. */
  modelled: z.array(
    z.object({ column: index, step: anyNumber, bounds: z.optional(z.object({ range: pair, inner: pair })) }),
  ),
  variables: z.array(variable),
  spans: z.array(z.object({ start: index, end: index, least: number, typical: number, most: number })),
  pools: z.array(z.object({ variable: index, examples })),
  gaps,
  rules: z.array(
    z.object({
      rule: RULE,
      lesson: RULE_STATISTICS,
      origin: z.enum(['found', 'given']),
      checked: index,
      broken: index,
    }),
  ),
  texts: z.array(
    z.object({
      column: index,
      heading: z.object(heading),
      prints: z.object({ ...prints, openings: z.optional(z.object(prints)) }),
    }),
  ),
  /** The method's own, which its `restore` checks. Absent if nothing varies. */
  synthesizer: z.optional(z.custom<Stored>()),
  /** In its place, where people have several rows or the table is a child. */
  sequences: z.optional(z.custom<Stored>()),
  givenColumns: z.optional(indices),
});

export type Saved = z.infer<typeof SAVED>;

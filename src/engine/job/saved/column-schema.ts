// How a column is read and written, as a saved file holds it.
import * as z from 'zod/mini';
import { whole } from '../../core/schema';
import { COLUMN_TYPES, LIMITS } from '../../table';
import { DECLARED } from '../../table/formats/declared-schema';
import { BOUNDS, KIND_STYLE } from '../../table/kinds/schema';

const index = whole(0, 2 ** 31);
const [text, flag, number] = [z.string(), z.boolean(), z.number()];
const texts = z.array(text);
/** Infinity and NaN too. */
export const anyNumber = z.custom<number>((value) => typeof value === 'number');
export const path = z.readonly(z.array(z.union([text, whole(0, LIMITS.columns)])));

const numberStyle = z.object({
  mark: z.enum(['.', ',']),
  prefix: text,
  suffix: text,
  group: text,
  lakhs: z.optional(z.literal(true)),
  padding: whole(0, 400),
  decimals: anyNumber,
  width: whole(0, 400),
  negative: z.object({ sign: z.enum(['', '+', '-', '−', 'brackets', 'trailing']), signAfterPrefix: flag }),
  plus: flag,
  dropsZero: flag,
  scientific: z.optional(z.object({ example: text, decimals: anyNumber })),
});

const dateStyle = z.object({
  typical: text,
  dayFirst: flag,
  firstYear: number,
  unpadded: texts,
  months: texts.check(z.length(12)),
  grid: z.object({ step: number.check(z.positive()), origin: number }),
  monthly: z.optional(z.object({ months: whole(1, 12), day: z.literal([0, 1]) })),
});

export const COLUMN_STYLE = z.object({
  name: text,
  key: text,
  path,
  type: z.enum(COLUMN_TYPES),
  looksLike: z.optional(z.enum(['name', 'email', 'phone', 'address', 'free text', 'code', 'json'])),
  kind: z.optional(KIND_STYLE),
  bounds: z.optional(BOUNDS),
  declared: z.optional(DECLARED),
  gapText: text,
  storage: z.object({ value: index, gap: index }),
  number: z.optional(numberStyle),
  date: z.optional(dateStyle),
  labels: z.optional(z.readonly(texts)),
});

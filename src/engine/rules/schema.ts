// Rules as saved files hold them. Older files must go on fitting: add kinds and optional fields only.
import * as z from 'zod/mini';
import { numbers, whole } from '../core/schema';
import { MOST_YEARS, type Rule } from './rule';

const index = whole(0, 2 ** 31);
const [flag, number] = [z.boolean(), z.number()];
const slack = number.check(z.gte(0));
const label = z.object({ variable: index, level: index });
const equation = {
  result: index,
  censored: z.optional(z.array(z.object({ variable: index, value: number }))),
};
const COMPARISONS = ['<', '<=', '>', '>='] as const;
/** The last second that `Date` can hold. */
const LAST_DATE = 8.64e12;

export const RULE = z.discriminatedUnion('kind', [
  z.object({
    kind: z.literal('order'),
    low: index,
    high: index,
    strict: flag,
    years: z.optional(whole(1, MOST_YEARS)),
  }),
  z.object({
    kind: z.literal('sum'),
    ...equation,
    terms: z.array(z.object({ variable: index, factor: number })),
    constant: number,
    slack: z.optional(slack),
  }),
  z.object({ kind: z.literal('product'), ...equation, factors: z.tuple([index, index]) }),
  z.object({
    kind: z.literal('power'),
    ...equation,
    factor: number,
    terms: z.array(z.object({ variable: index, exponent: number, slack })),
  }),
  z.object({
    kind: z.literal('elapsed'),
    ...equation,
    from: index,
    to: z.union([index, z.object({ date: number.check(z.gte(-LAST_DATE), z.lte(LAST_DATE)) })]),
    unit: z.enum(['years', 'months']),
    days: z.optional(number.check(z.positive())),
  }),
  z.object({
    kind: z.literal('one of'),
    flags: z.array(z.object({ variable: index, set: whole(0, 1), unset: whole(0, 1) })),
  }),
  z.object({ kind: z.literal('lookup'), from: index, to: index }),
  z.object({ kind: z.literal('pairing'), sides: z.tuple([label, label]) }),
  z.object({
    kind: z.literal('limit'),
    variable: index,
    comparison: z.enum(COMPARISONS),
    value: number,
    filters: z.optional(flag),
  }),
  z.object({
    kind: z.literal('skip'),
    variable: index,
    when: z.object({
      variable: index,
      operator: z.enum([...COMPARISONS, '=', '!=']),
      values: z.array(number),
    }),
  }),
  z.object({ kind: z.literal('key'), variables: z.array(index) }),
]) satisfies z.ZodMiniType<Rule>;

export const RULE_STATISTICS = z.object({
  lookup: z.optional(z.object({ sources: numbers, targets: numbers })),
  margins: z.optional(numbers),
});

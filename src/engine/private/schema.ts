// Reads a Frictionless Table Schema as what is known in public of each column.
import * as z from 'zod/mini';
import { InputError } from '../core/errors';
import { clamp } from '../core/statistics';
import { quoted } from '../core/words';
import type { LabelCut } from './cells/cuts';
import {
  dateStyle,
  ISO_FORMATS,
  MOST_DECIMALS,
  MOST_STEPS,
  readerOf,
  toSteps,
  type Scale,
} from './cells/scale';
import type { Markers } from './cells/text';
import { TYPES, type FieldDescriptor, type Labelled, type TableSchema } from './table-schema';

/** A column's possible values, as far as they are known. The optional parts are found out of the budget. */
export type Domain =
  | { kind: 'labels'; cut?: LabelCut }
  /** With what the user said of a column whose scale is not known. */
  | { kind: 'unknown'; type?: 'number' | 'date'; mark?: '.' | ','; dayFirst?: boolean }
  | { kind: 'ranges'; scale: Scale; low?: number; high?: number }
  | { kind: 'numbered' }
  | { kind: 'left empty' };

export interface Field extends Markers {
  name: string;
  domain: Domain;
  /** Whether the twin may have no gap there. */
  required: boolean;
}

const scalar = z.union([z.string(), z.number(), z.boolean()]);
const labelled = z.array(z.union([scalar, z.object({ value: scalar })]));
const names = z.union([z.string(), z.array(z.string())]);
const bound = z.optional(z.union([z.number(), z.string()]));
const places = z.optional(z.int().check(z.gte(0), z.lte(MOST_DECIMALS)));

const FIELD = z.object({
  name: z.string(),
  type: z.optional(z.enum(TYPES)),
  format: z.optional(z.string()),
  decimalChar: z.optional(z.enum(['.', ','])),
  decimals: places,
  padding: places,
  trueValues: z.optional(z.array(z.string()).check(z.minLength(1))),
  falseValues: z.optional(z.array(z.string()).check(z.minLength(1))),
  missingValues: z.optional(labelled),
  categories: z.optional(labelled),
  constraints: z.optional(
    z.object({
      required: z.optional(z.boolean()),
      unique: z.optional(z.boolean()),
      enum: z.optional(z.array(scalar)),
      minimum: bound,
      maximum: bound,
      exclusiveMinimum: bound,
      exclusiveMaximum: bound,
    }),
  ),
});

const SCHEMA: z.ZodMiniType<TableSchema> = z.object({
  description: z.optional(z.string()),
  draft: z.optional(z.boolean()),
  entity: z.optional(names),
  fields: z.array(FIELD).check(z.minLength(1)),
  missingValues: z.optional(labelled),
  primaryKey: z.optional(names),
});

/** A number without `decimals` gets this many digits of its range. */
const RANGE_DIGITS = 4;
const DECIMALS_WITHOUT_RANGE = 2;

const textsOf = (list: Labelled): string[] =>
  list.map((item) => String(typeof item === 'object' ? item.value : item).trim());

function refuse({ name }: FieldDescriptor, problem: string): never {
  throw new InputError(`In the schema, the field ${quoted(name)} ${problem}.`);
}

function scaleOf(field: FieldDescriptor): Scale | undefined {
  const { type, format = 'default', decimalChar: mark = '.', padding, constraints = {} } = field;
  if (type === 'integer' || type === 'year') return { type: 'number', decimals: 0, padding, mark };
  if (type === 'number') {
    const { exclusiveMinimum, exclusiveMaximum } = constraints;
    const range =
      Number(constraints.maximum ?? exclusiveMaximum) - Number(constraints.minimum ?? exclusiveMinimum);
    const fitting = range > 0 ? RANGE_DIGITS - Math.floor(Math.log10(range)) : DECIMALS_WITHOUT_RANGE;
    return { type, decimals: field.decimals ?? clamp(fitting, 0, MOST_DECIMALS), padding, mark };
  }
  if (type === 'yearmonth') return { type: 'date', format: ISO_FORMATS.yearmonth };
  if (type !== 'date' && type !== 'datetime' && type !== 'time') return undefined;
  const pattern = format === 'default' || format === 'any' ? ISO_FORMATS[type] : format.replace(/^fmt:/, '');
  if (!dateStyle(pattern)) refuse(field, `has the format ${quoted(format)}, which Lacuna cannot read`);
  return { type: 'date', format: pattern };
}

function rangeOf(field: FieldDescriptor, scale: Scale): Domain {
  const stepsOf = (
    name: 'minimum' | 'maximum' | 'exclusiveMinimum' | 'exclusiveMaximum',
  ): number | undefined => {
    const given = field.constraints?.[name];
    if (given === undefined) return undefined;
    const isPlain = typeof given === 'number' && scale.type === 'number';
    const steps = isPlain ? toSteps(scale, given) : readerOf(scale)(String(given));
    if (Number.isNaN(steps))
      refuse(field, `has the ${name} ${quoted(String(given))}, which is no ${scale.type}`);
    if (Math.abs(steps) >= MOST_STEPS)
      refuse(field, `has a ${name} of more than 15 digits, with its decimals`);
    return steps + (name === 'exclusiveMinimum' ? 1 : name === 'exclusiveMaximum' ? -1 : 0);
  };
  const low = stepsOf('minimum') ?? stepsOf('exclusiveMinimum');
  const high = stepsOf('maximum') ?? stepsOf('exclusiveMaximum');
  if (low !== undefined && high !== undefined && low > high) refuse(field, 'has a minimum above its maximum');
  return { kind: 'ranges', scale, low, high };
}

function booleanCut({ trueValues = ['true', '1'], falseValues = ['false', '0'] }: FieldDescriptor): LabelCut {
  const aliases = [falseValues, trueValues].flatMap((texts, label) =>
    texts.map((text): [string, number] => [text, label]),
  );
  return { kind: 'labels', labels: [falseValues[0], trueValues[0]], aliases };
}

function domainOf(field: FieldDescriptor, isKey: boolean): Domain {
  const { type = 'string', constraints = {} } = field;
  if (isKey || constraints.unique) return { kind: 'numbered' };
  if (type === 'boolean') return { kind: 'labels', cut: booleanCut(field) };
  const listed = constraints.enum ?? field.categories;
  if (listed) {
    const labels = [...new Set(textsOf(listed))].filter(Boolean);
    if (labels.length === 0) refuse(field, 'lists no label');
    return { kind: 'labels', cut: { kind: 'labels', labels } };
  }
  const scale = scaleOf(field);
  if (scale) return rangeOf(field, scale);
  return type === 'string' ? { kind: 'labels' } : { kind: 'left empty' };
}

export function readSchema(json: unknown): Pick<TableSchema, 'draft' | 'entity'> & { fields: Field[] } {
  const parsed = SCHEMA.safeParse(json);
  if (!parsed.success) {
    const { path } = parsed.error.issues[0];
    const fault = path.length > 1 || (path.length === 1 && path[0] !== 'fields');
    throw new InputError(
      fault
        ? `The schema has a missing or wrong value at ${path.join('.')}. Fields are counted from 0.`
        : 'The schema is not a Table Schema: it needs a list of "fields".',
    );
  }
  const { draft, entity, fields, missingValues = [], primaryKey = [] } = parsed.data;
  const key = [primaryKey].flat();
  return {
    draft,
    entity,
    fields: fields.map((field) => ({
      name: field.name,
      domain: domainOf(field, key.length === 1 && key[0] === field.name),
      required: field.constraints?.required ?? false,
      missing: textsOf(field.missingValues ?? missingValues),
      usualMarkers: false,
    })),
  };
}

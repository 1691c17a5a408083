// A saved private generator is its release as JSON, so that anybody can read all that it holds.
import * as z from 'zod/mini';
import { InputError } from '../../core/errors';
import { parseStored, whole } from '../../core/schema';
import { binCount } from '../cells/cuts';
import { dateStyle, MOST_DECIMALS, MOST_STEPS } from '../cells/scale';
import { Hierarchy } from '../model/scope';
import { PURPOSES } from '../queries';
import { TREATMENTS } from '../types';
import type { Bins, Release } from './release';

const FORMAT = 1;
const SIGNATURE = '{"lacuna":"private generator"';

const amount = z.number().check(z.gte(0));
const index = whole(0, 1e6);
const texts = z.array(z.string());

const SCALE = z.union([
  z.object({
    type: z.literal('number'),
    decimals: whole(0, MOST_DECIMALS),
    padding: z.optional(whole(0, MOST_DECIMALS)),
    mark: z.enum(['.', ',']),
  }),
  z.object({ type: z.literal('date'), format: z.string().check(z.refine((format) => !!dateStyle(format))) }),
]);

const CUT = z.union([
  z.object({
    kind: z.literal('labels'),
    labels: texts.check(z.minLength(1)),
    aliases: z.optional(z.array(z.tuple([z.string(), index]))),
  }),
  z.object({
    kind: z.literal('ranges'),
    scale: SCALE,
    edges: z.array(whole(-MOST_STEPS, MOST_STEPS)).check(z.minLength(2)),
  }),
]);

const isSound = ({ cut, rows, levels }: Bins): boolean =>
  [rows, ...levels].every(({ length }) => length === binCount(cut)) &&
  levels.every((classes) => new Set(classes).size === classes.reduce((a, b) => Math.max(a, b)) + 1);

const BINS = z
  .object({ cut: CUT, rows: z.array(amount), levels: z.array(z.array(index)).check(z.minLength(1)) })
  .check(z.refine(isSound));

function isTree({ columns, cliques }: Release): boolean {
  const hierarchy = new Hierarchy(columns.flatMap(({ bins }) => (bins ? [bins.levels] : [])));
  const nodes = cliques.flatMap(({ scope }) => scope);
  return (
    nodes.every(({ variable, level }) => level < hierarchy.sizes[variable]?.length) &&
    cliques.every(({ scope }) =>
      scope.every(({ variable }, at) => at === 0 || variable > scope[at - 1].variable),
    ) &&
    cliques.every(({ scope, table }) => table.length === hierarchy.cells(scope)) &&
    hierarchy.sizes.every(({ length }, at) =>
      nodes.some(({ variable, level }) => variable === at && level === length - 1),
    )
  );
}

const RELEASE = z.object({
  statement: z.object({
    epsilon: amount,
    delta: amount,
    rho: amount,
    labelDelta: amount,
    entity: z.object({ columns: texts, rows: index }),
    schema: z.enum(['none', 'draft', 'given']),
    noisyRows: whole(1, 1e12),
    budget: z.array(z.object({ purpose: z.enum(PURPOSES), rho: amount })),
    columns: z.array(z.object({ name: z.string(), treatment: z.enum(TREATMENTS) })),
    marginals: z.array(z.object({ columns: texts, cells: index, sigma: amount })),
    rules: texts,
    leaveEmpty: texts,
    warnings: texts,
  }),
  columns: z
    .array(
      z.object({
        name: z.string(),
        key: z.string(),
        required: z.boolean(),
        isNumbered: z.boolean(),
        bins: z.optional(BINS),
      }),
    )
    .check(z.minLength(1)),
  cliques: z.array(
    z.object({ scope: z.array(z.object({ variable: index, level: index })), table: z.array(amount) }),
  ),
});

/** A reader may have laid the JSON out afresh. */
export const isPrivateGeneratorFile = (bytes: Uint8Array): boolean =>
  new TextDecoder()
    .decode(bytes.subarray(0, 100))
    .replace(/(?<![a-z])\s+/g, '')
    .startsWith(SIGNATURE);

export const writeRelease = (release: Release): Uint8Array<ArrayBuffer> =>
  new TextEncoder().encode(`${SIGNATURE},"format":${FORMAT},${JSON.stringify(release).slice(1)}\n`);

export function readRelease(bytes: Uint8Array): Release {
  if (!isPrivateGeneratorFile(bytes))
    throw new InputError('The file is not a private generator that Lacuna saved.');
  const damaged = (why: string): InputError =>
    new InputError(`The saved private generator is damaged: ${why}. Copy or download it again.`);
  let json: { format?: unknown };
  try {
    json = JSON.parse(new TextDecoder().decode(bytes));
  } catch {
    throw damaged('it is cut off, or is not JSON');
  }
  if (json.format !== FORMAT)
    throw new InputError(
      `The private generator is not in format ${FORMAT}, which this Lacuna reads. Update Lacuna.`,
    );
  let release: Release;
  try {
    release = parseStored(RELEASE, json, 'its content');
  } catch (error) {
    throw damaged((error as Error).message);
  }
  if (!isTree(release)) throw damaged('its model does not fit its columns');
  return release;
}

// A model of sequences as a part of a saved generator.
import * as z from 'zod/mini';
import { nested, parseStored, whole } from '../../core/schema';
import type { Stored } from '../../core/stored';
import { restoreSupport, SAVED_SUPPORT } from '../../methods/common/support';
import type { Rule } from '../../rules/rule';
import { LIMITS } from '../../table';
import type { Learnt } from '../fit/model';
import { Constraints } from './constraints';
import { designOf, traitDesignOf, type Questions } from './design';
import { likeOf, type Regressions } from './learners';
import type { SequenceModel, Stage } from './model';
import { CALENDAR_STEPS } from './plans';
import { CODING, readsOnly, REGRESSION } from './regression/schema';
import { Space } from './space';

const indices = z.array(whole(0, 2 ** 31));
const [flag, number] = [z.boolean(), z.number()];
const REGRESSIONS = z.object({ codings: z.array(CODING), regressions: z.array(z.nullable(REGRESSION)) });

/** Every variable that it names is one of so many. */
function schemaFor(variables: number) {
  const variable = whole(0, variables - 1);
  const list = z.array(variable);
  const stage = z.object({
    plans: z.array(
      z.object({
        variable,
        echoes: z.array(
          z.object({
            addsPrevious: flag,
            other: variable,
            sign: z.literal([1, -1, 0]),
            opening: z.optional(variable),
            calendar: z.optional(z.enum(CALENDAR_STEPS)),
          }),
        ),
        base: z.optional(variable),
        isLagged: z.optional(flag),
        isRatio: flag,
      }),
    ),
    learner: z.union([REGRESSIONS, z.object({ inputs: indices, targets: indices, model: nested })]),
  });
  const layout = z.object({
    context: z.optional(list),
    constants: list,
    time: z.optional(
      z.object({
        variable,
        levels: indices,
        isStrict: flag,
        isDate: flag,
        mostTies: z.optional(whole(1, LIMITS.rows)),
      }),
    ),
    inStep: z.array(z.object({ variable, clock: z.enum(['time', 'place']), rate: number, isExact: flag })),
    uniqueKeys: z.array(list),
    series: z.optional(z.object({ label: variable, variables: list })),
    habits: z.optional(z.array(z.object({ variable, labels: indices }))),
    traits: z.optional(z.array(z.object({ variable, label: z.optional(number) }))),
    endings: z.array(z.object({ constant: variable, variable })),
    flags: z.array(whole(-1, variables - 1)),
    longest: whole(1, LIMITS.rows),
    meanLength: number.check(z.gte(1), z.lte(LIMITS.rows)),
    identity: list,
    personal: indices,
    steadyGaps: indices,
    rowOrder: z.object({
      by: z.enum(['person', 'time', 'place', 'nothing']),
      direction: z.literal([1, -1, 0]),
    }),
    monotone: z.array(z.object({ variable, sign: z.literal([1, -1]) })),
    barred: z.array(z.object({ variable, from: number, to: number })),
    finals: z.array(z.object({ variable, value: number })),
  });
  return z.object({
    layout,
    first: stage,
    later: z.optional(stage),
    traits: z.optional(REGRESSIONS),
    ...SAVED_SUPPORT.shape,
  });
}

export function saveSequences({ layout, first, later, traits, support }: SequenceModel): Stored {
  const save = ({ plans, learner }: Stage): Stored => ({
    plans,
    learner: 'model' in learner ? { ...learner, model: learner.model.save?.() } : learner,
  });
  return { layout, first: save(first), later: later && save(later), traits, ...support };
}

export function restoreSequences(
  stored: Stored,
  { method, preprocessor, perturbations }: Pick<Learnt, 'method' | 'preprocessor' | 'perturbations'>,
  rules: readonly Rule[],
): SequenceModel {
  const what = 'the model of a person’s rows';
  const timed = z.object({ layout: z.object({ time: z.optional(z.object({ variable: number })) }) });
  const space = new Space(
    preprocessor.whole,
    perturbations,
    parseStored(timed, stored, what).layout.time?.variable,
  );
  const { layout, first, later, traits, ...support } = parseStored(
    schemaFor(space.variables.length),
    stored,
    what,
  );
  const constraints = new Constraints(layout, space, rules);

  function checked(learner: Regressions | undefined, { inputs, targets }: Questions): Regressions {
    const fits =
      learner?.codings.length === inputs.length &&
      learner.regressions.length === targets.length &&
      learner.regressions.every((own, at) => !own || readsOnly(own, targets[at].sees));
    if (!fits) throw new Error(`${what} is of other columns`);
    return learner;
  }

  function restore({ plans, learner }: typeof first, isFirst: boolean): Stage {
    const design = designOf(plans, constraints, isFirst);
    if ('model' in learner) {
      if (!method.restore) throw new Error(`${what} is of another method`);
      return {
        plans,
        learner: { ...learner, model: method.restore(learner.model, likeOf(design, learner)) },
      };
    }
    return { plans, learner: checked(learner, design) };
  }
  return {
    layout,
    support: restoreSupport(support, space.owners.length),
    first: restore(first, true),
    later: later && restore(later, false),
    traits: layout.traits?.length ? checked(traits, traitDesignOf(constraints)) : undefined,
  };
}

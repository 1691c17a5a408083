// A row as a learner sees it: what is known of the person and their past, and then each cell given those before it.
import type { Variable } from '../../core/frame';
import { DAY } from '../../table/spelling/dates';
import type { Constraints } from './constraints';
import type { Person, Recalled } from './person';
import { metricOf, type Plan } from './plans';

type Described = Omit<Variable, 'values'>;

export interface Input extends Described {
  read(person: Person): number;
  /** Set if it is this plan's change, which is taken from the real cells and then smoothed. */
  changeOf?: Plan;
}

export interface Target extends Described {
  plan: Plan;
  /** An `echo` is 0 for none, or else the place of one from 1. */
  part: 'echo' | 'change' | 'level';
  /** It is drawn given so many of the first inputs. */
  sees: number;
}

/** All that sequential regressions need of a design. */
export interface Questions {
  inputs: Input[];
  targets: Pick<Target, 'sees'>[];
}

export interface Design extends Questions {
  /** So many of the inputs are known before any cell is drawn. */
  given: number;
  targets: Target[];
}

/** In place of no rows, so that a share falls the longer a person goes without a label. */
const NEVER = 0.1;

const described = (name: string, levels = 0): Described => ({
  name,
  kind: levels ? 'category' : 'number',
  levels,
});

export const baseOf = ({ variable, base = -1, isLagged }: Plan, person: Person): number =>
  isLagged || base === variable ? person.recall(base, 'last') : person.cells[base];

function cellInput(variable: number, { space, layout, clock }: Constraints): Input {
  const { name, levels } = space.variables[variable];
  if (clock && variable === layout.time?.variable)
    return { ...described(name), read: ({ cells }) => clock.tickOf(cells[variable]) };
  const flag = layout.flags[variable];
  return { ...described(name, levels), read: ({ cells }) => (cells[flag] === 1 ? NaN : cells[variable]) };
}

/** Wages are paid at the end of a month and bonuses in December, and clinics close at weekends. */
function calendarInputs(name: string, secondsOf: (person: Person) => number): Input[] {
  const part = (label: string, levels: number, read: (date: Date) => number): Input => ({
    ...described(`${name}, ${label}`, levels),
    read: (person) => read(new Date(1000 * secondsOf(person))),
  });
  return [
    part('weekday', 7, (date) => date.getUTCDay()),
    part('month', 12, (date) => date.getUTCMonth()),
    part('hour', 0, (date) => date.getUTCHours()),
    // Counted from the next day, so that the last of any month is 1.
    part('day of month', 0, (date) => new Date(date.getTime() + 1000 * DAY).getUTCDate()),
  ];
}

/** The last cells carry a trend, and the means the person's own level and their own restlessness. */
function pastInputs(plan: Plan, constraints: Constraints): Input[] {
  const { variable, base } = plan;
  const { name, levels } = constraints.space.variables[variable];
  const { forth } = metricOf(plan, constraints);
  const past = (
    label: string,
    own: number,
    read: (recall: (field: Recalled) => number) => number,
  ): Input => ({
    ...described(`${name}, ${label}`, own),
    read: (person) => read((field) => person.recall(variable, field)),
  });
  const average = past('mean', 0, (of) => of('total') / of('known'));
  const restlessness = past('mean step', 0, (of) => of('steps') / (of('known') - 1));
  if (base !== variable) {
    const lags = (['last', 'before'] as const).map((field) => past(field, levels, (of) => of(field)));
    return [...lags, ...(levels <= 2 ? [average] : []), restlessness];
  }
  const trend = [
    past('last', 0, (of) => forth(of('last'))),
    past('last change', 0, (of) => forth(of('last')) - forth(of('before'))),
    past('mean change', 0, (of) => (forth(of('last')) - forth(of('first'))) / (of('known') - 1)),
  ];
  const { time } = constraints.layout;
  if (variable === time?.variable)
    return time.isDate
      ? [...trend, ...calendarInputs(`${name}, last`, (person) => person.recall(variable, 'last'))]
      : trend;
  return [
    ...trend,
    past('above mean', 0, (of) => forth(of('last')) - forth(of('total') / of('known'))),
    restlessness,
  ];
}

/** Read once the row has its time, so that a label can come when it is due. */
function habitInputs({ layout, space, clock }: Constraints): Input[] {
  const time = layout.time?.variable ?? -1;
  return (layout.habits ?? []).flatMap(({ variable, labels }) =>
    labels.flatMap((label): Input[] => {
      const name = `${space.variables[variable].name}, label ${label}`;
      const since = (person: Person): number => {
        const last = person.practiceOf(variable, label);
        if (!last) return NaN;
        return clock ? clock.tickOf(person.cells[time]) - clock.tickOf(last.time) : person.place - last.place;
      };
      const share = (person: Person): number =>
        (person.practiceOf(variable, label)?.rows ?? NEVER) / person.place;
      return [
        { ...described(`${name}, share`), read: share },
        { ...described(`${name}, since`), read: since },
      ];
    }),
  );
}

/** Under a habit's label, a person's past says nothing of their first payment of a kind. Their other rows do. */
function acrossSeriesInputs({ layout: { series, habits }, space }: Constraints): Input[] {
  if (!series || !habits?.some(({ variable }) => variable === series.label)) return [];
  return series.variables.flatMap((at): Input[] => {
    const { name, levels } = space.variables[at];
    const last: Input = {
      ...described(`${name}, last of all`, levels),
      read: (person) => person.recallAll(at, 'last'),
    };
    const read = (person: Person): number => person.recallAll(at, 'total') / person.recallAll(at, 'known');
    return levels > 0 ? [last] : [last, { ...described(`${name}, mean of all`), read }];
  });
}

const traitInputs = ({ layout, space }: Constraints): Input[] =>
  (layout.traits ?? []).map(({ variable, label }, at) => ({
    ...described(`${space.variables[variable].name}, trait ${at}`, label === undefined ? 0 : 2),
    read: ({ traits }) => traits[at],
  }));

/** Each trait, given the first row and the traits before it. */
export function traitDesignOf(constraints: Constraints): Questions {
  const cells = constraints.space.variables.map((_, at) => cellInput(at, constraints));
  const traits = traitInputs(constraints);
  return {
    inputs: [...cells, ...traits],
    targets: traits.map((_, at) => ({ sees: cells.length + at })),
  };
}

function placeInputs(constraints: Constraints, isFirst: boolean): Input[] {
  const { layout, clock } = constraints;
  const { time } = layout;
  const inputs: Input[] = [{ ...described('last row', 2), read: ({ remaining }) => Number(remaining === 0) }];
  if (isFirst) return inputs;
  inputs.push(
    { ...described('place'), read: ({ place }) => place },
    { ...described('rows to come'), read: ({ remaining }) => remaining },
  );
  if (!time || !clock) return inputs;
  const room = (person: Person): number =>
    (constraints.horizon(person) - clock.tickOf(person.recall(time.variable, 'last'))) /
    (person.remaining + 1);
  inputs.push({ ...described('time left for each row'), read: room });
  return time.isStrict
    ? inputs
    : [...inputs, { ...described('rows at the last time'), read: ({ ties }) => ties }];
}

export function designOf(plans: readonly Plan[], constraints: Constraints, isFirst: boolean): Design {
  const { layout, space } = constraints;
  const { context = [], constants, time, series } = layout;
  const cellsOf = (variables: readonly number[]): Input[] =>
    variables.map((at) => cellInput(at, constraints));
  const pastOf = (isBySeries: boolean): Input[] =>
    plans
      .filter(({ variable }) => !isFirst && isBySeries === Boolean(series?.variables.includes(variable)))
      .flatMap((plan) => pastInputs(plan, constraints));
  const inStep = isFirst
    ? []
    : [...cellsOf(layout.inStep.map(({ variable }) => variable)), ...habitInputs(constraints)];
  const counted = [...cellsOf([space.count]), ...placeInputs(constraints, isFirst)];

  const inputs = [
    ...cellsOf(context),
    ...cellsOf(isFirst ? [] : constants),
    ...(plans.some(({ variable }) => variable === space.count) ? [] : counted),
    ...(time ? [] : inStep),
    ...pastOf(false),
    ...(isFirst ? [] : [...acrossSeriesInputs(constraints), ...traitInputs(constraints)]),
  ];
  const given = inputs.length;
  const targets: Target[] = [];
  for (const plan of plans) {
    const { variable, echoes, base } = plan;
    const { name, levels, path } = space.variables[variable];
    const own = { plan, sees: inputs.length };
    // The path marks it as a flag of absence, after which a method expects no value.
    if (echoes.length > 0)
      targets.push({
        ...described(`${name}, copied`, echoes.length + 1),
        path: [name, '?'],
        part: 'echo',
        ...own,
      });
    if (base !== undefined) targets.push({ ...described(`${name}, change`), part: 'change', ...own });
    targets.push({ ...described(name, levels), path, part: 'level', ...own });

    inputs.push(...(variable === space.count ? counted : cellsOf([variable])));
    if (base !== undefined) {
      const { forth } = metricOf(plan, constraints);
      const read = (person: Person): number => forth(person.cells[variable]) - forth(baseOf(plan, person));
      inputs.push({ ...described(`${name}, change`), read, changeOf: plan });
    }
    if (variable === time?.variable)
      inputs.push(...inStep, ...(time.isDate ? calendarInputs(name, ({ cells }) => cells[variable]) : []));
    if (variable === series?.label) inputs.push(...pastOf(true));
  }
  return { inputs, given, targets };
}

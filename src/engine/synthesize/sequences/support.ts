// The ranges and pairs of labels that hold within a row, whoever's it is.
import { sampleRows } from '../../core/frame';
import { stages } from '../../core/progress';
import { pairwiseInformation, strongest } from '../../methods/common/dependence';
import { type Constraint, constraintsOf, findSupport, type Support } from '../../methods/common/support';
import type { Task } from '../../methods/contract';
import type { Layout, Observed } from './layout';
import type { Person } from './person';
import type { Space } from './space';

/** What so many rows never hold is too rare to be missed. */
const MOST_ROWS = 50_000;

export async function findRowSupport(
  { cells, entities }: Observed,
  space: Space,
  task: Task,
): Promise<Support> {
  const variables = space.owners.map((_, at) => ({ ...space.variables[at], values: cells[at] }));
  const frame = sampleRows({ rows: entities.length, variables, entities }, MOST_ROWS, task.random);
  const stage = stages(task, { information: 1, support: 1 });
  const information = await pairwiseInformation(frame, stage.information);
  const sources = information.map((nats) => Int32Array.from(strongest(nats, nats.length)));
  return findSupport(frame, sources, stage.support.progress);
}

export class RowSupport {
  private readonly ofVariable: Constraint[][];

  constructor(
    support: Support,
    private readonly layout: Layout,
    space: Space,
  ) {
    this.ofVariable = space.variables.map(() => []);
    for (const constraint of constraintsOf(support, space.variables))
      for (const at of new Set(constraint.columns)) this.ofVariable[at].push(constraint);
    // The time has its own bounds, and the other cells follow it.
    if (layout.time) this.ofVariable[layout.time.variable] = [];
  }

  /** Whether the value goes with those cells of the row that are drawn already. */
  allows({ cells }: Person, variable: number, value: number): boolean {
    const cellOf = (at: number): number =>
      cells[this.layout.flags[at]] === 1 ? NaN : at === variable ? value : cells[at];
    return this.ofVariable[variable].every(({ columns, allows }) => {
      const [first, second] = [cellOf(columns[0]), cellOf(columns[1])];
      return Number.isNaN(first + second) || allows(first, second);
    });
  }
}

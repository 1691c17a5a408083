// Applies rules to whole frames.
import type { Frame } from '../core/frame';
import type { Progress } from '../core/progress';
import type { Random } from '../core/random';
import { Cluster, type Setup } from './cluster';
import { variablesOf, type Rule } from './rule';

const ROWS_BETWEEN_PAUSES = 1024;

function groupByColumns(rules: readonly Rule[]): Rule[][] {
  let groups: { rules: Rule[]; variables: Set<number> }[] = [];
  for (const rule of rules) {
    const own = variablesOf(rule);
    const touched = groups.filter(({ variables }) => own.some((variable) => variables.has(variable)));
    groups = groups.filter((group) => !touched.includes(group));
    groups.push({
      rules: [...touched.flatMap((group) => group.rules), rule],
      variables: new Set([...touched.flatMap(({ variables }) => [...variables]), ...own]),
    });
  }
  return groups.map((group) => group.rules);
}

/** How `settle` treats a frame: as random draws, or as best guesses of the given uncertainty (above zero). */
export type Cells = { random: Random } | { uncertainty(row: number, variable: number): number };

export class Solver {
  private readonly clusters: Cluster[];

  constructor(rules: readonly Rule[], setup: Setup) {
    this.clusters = groupByColumns(rules).map((group) => new Cluster(group, setup));
  }

  /** The frame with every gap filled that follows from the known cells of its row. */
  async deduce(frame: Frame, progress: Progress): Promise<Frame> {
    const ruled = new Set(this.clusters.flatMap(({ variables }) => variables));
    const variables = frame.variables.map((variable, index) =>
      ruled.has(index) ? { ...variable, values: variable.values.slice() } : variable,
    );
    const deduced = { rows: frame.rows, variables };
    await this.eachRow(deduced, progress, (cluster, row) => {
      if (cluster.variables.some((variable) => Number.isNaN(row[variable]))) cluster.deduce(row);
    });
    return deduced;
  }

  /**
   * Makes a frame obey the rules, in place. Only the cells that are gaps in `given` change, and no rule
   * applies to a cell that is still a gap. Returns the rows for which that is not enough.
   */
  async settle(frame: Frame, given: Frame, cells: Cells, progress: Progress): Promise<Set<number>> {
    const failed = new Set<number>();
    let current = 0;
    const isFree = (variable: number): boolean => Number.isNaN(given.variables[variable].values[current]);
    const manner =
      'random' in cells ? cells : { uncertainty: (variable: number) => cells.uncertainty(current, variable) };
    await this.eachRow(frame, progress, (cluster, row, at) => {
      current = at;
      if (!cluster.settle(row, isFree, manner)) failed.add(at);
    });
    return failed;
  }

  private async eachRow(
    frame: Frame,
    progress: Progress,
    visit: (cluster: Cluster, row: Float64Array, at: number) => void,
  ): Promise<void> {
    if (this.clusters.length === 0) return;
    const columns = frame.variables.map(({ values }) => values);
    const row = new Float64Array(columns.length);
    for (let at = 0; at < frame.rows; at++) {
      if (at % ROWS_BETWEEN_PAUSES === 0) await progress.reach(at / frame.rows);
      for (const cluster of this.clusters) {
        for (const variable of cluster.variables) row[variable] = columns[variable][at];
        visit(cluster, row, at);
        for (const variable of cluster.variables) columns[variable][at] = row[variable];
      }
    }
  }
}

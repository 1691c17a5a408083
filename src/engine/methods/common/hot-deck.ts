import { missingRows, knownRows, type Frame, type Variable } from '../../core/frame';
import { stages } from '../../core/progress';
import type { Task } from '../contract';
import { pairwiseInformation, strongest } from './dependence';
import { onMatchingScale } from './quantiles';

const CANDIDATES = 48;
const GUIDES = 4;
const GAPS_A_PAUSE = 4096;
/** The mean distance between two random quantiles, charged where a donor has a gap of its own. */
const UNKNOWN_DISTANCE = 1 / 3;

/**
 * Fills each gap from the most alike of a few random rows, for generators that need a whole table.
 * Unlike a best guess, a donor's value keeps the column's spread. The cost is linear in the gaps.
 */
export async function imputeHotDeck(frame: Frame, task: Task): Promise<Frame> {
  if (!frame.variables.some(({ values }) => values.includes(NaN))) return frame;
  const stage = stages(task, { information: 1, scaling: 1, filling: 4 });
  const information = await pairwiseInformation(frame, stage.information);
  const { progress } = stage.filling;
  const places: Float64Array[] = [];
  for (const variable of frame.variables) {
    await stage.scaling.progress.reach(places.length / frame.variables.length);
    places.push(onMatchingScale(variable));
  }
  const variables: Variable[] = [];
  for (const [index, variable] of frame.variables.entries()) {
    await progress.reach(index / frame.variables.length);
    const guides = strongest(information[index], GUIDES);
    const donors = knownRows(variable);
    const values = variable.values.slice();
    for (const [gap, row] of missingRows(variable).entries()) {
      if (gap % GAPS_A_PAUSE === 0) await progress.pause();
      let least = Infinity;
      for (let tried = 0; tried < CANDIDATES; tried++) {
        const donor = donors[task.random.below(donors.length)];
        let distance = 0;
        for (const guide of guides) {
          if (Number.isNaN(places[guide][row])) continue;
          const apart = Math.min(1, Math.abs(places[guide][row] - places[guide][donor]));
          distance += information[index][guide] * (Number.isNaN(apart) ? UNKNOWN_DISTANCE : apart);
        }
        if (distance >= least) continue;
        least = distance;
        values[row] = values[donor];
      }
    }
    variables.push({ ...variable, values });
  }
  return { rows: frame.rows, variables };
}

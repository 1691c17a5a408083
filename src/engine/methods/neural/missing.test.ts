import { expect, it } from 'vitest';
import { Progress } from '../../core/progress';
import { meanMethod } from '../mean';
import { frameOf, numbers, taskFor } from '../testing/tasks';
import { glimpseOf } from './missing';

it('stops with the job while it estimates the gaps that are shown during training', async () => {
  const stop = new AbortController();
  const task = taskFor(meanMethod, { progress: Progress.start({ signal: stop.signal }) });
  const predict = (_rows, _cells, { progress }) => (stop.abort(), progress.reach(0));
  const glimpse = glimpseOf(frameOf(numbers('x', [1, NaN])), () => ({ predict }), task);
  await expect(glimpse()).rejects.toThrow(/aborted/);
});

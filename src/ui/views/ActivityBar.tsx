import type { ReactNode } from 'react';
import { percent, roughDuration } from '../format';
import { ProgressBar } from '../parts/ProgressBar';
import { useApp, type Activity } from '../store/store';
import { TrainingView } from '../training/TrainingView';

function describe({ title, stopping, stage, training, fraction, secondsLeft }: Activity): string {
  if (stopping) return 'Stopping…';
  if (fraction === undefined) return 'Starting…';
  const left = secondsLeft === undefined ? [] : [`${roughDuration(secondsLeft)} left`];
  const doing = training ? ['Training'] : stage === title ? [] : [stage];
  return [percent(Math.floor(fraction * 100) / 100), ...left, ...doing].join(' · ');
}

/** Floats over the page, so that it is seen wherever the user has scrolled and moves nothing. */
export function ActivityBar(): ReactNode {
  const activity = useApp((state) => state.opening ?? state.working);
  return (
    <>
      <div className="visually-hidden" role="status">
        {activity?.title}
      </div>
      {activity && (
        <section className="activity" aria-label="Work in progress">
          {activity.training && <TrainingView training={activity.training} />}
          <div className="activity-state">
            <strong>{activity.title}</strong>
            <ProgressBar label={activity.title} fraction={activity.fraction} />
            <span className="muted small">{describe(activity)}</span>
          </div>
          {activity.training && (
            <button type="button" className="button" onClick={activity.settle}>
              Stop and use what you have
            </button>
          )}
          <button type="button" className="button" onClick={activity.cancel}>
            Cancel
          </button>
        </section>
      )}
    </>
  );
}

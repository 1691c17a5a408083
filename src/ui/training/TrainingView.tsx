// Plain SVG, since it is redrawn several times a second while the processor is busy.
import type { ReactNode } from 'react';
import { count } from '../format';
import { polyline, type Training } from './watch';
import './training.css';

const SHOWN_GUESSES = 4;
const BOX = { viewBox: '0 0 100 100', preserveAspectRatio: 'none' };

/** Whether stopping now would cost much. */
function outlookOf(losses: Training['losses']): string {
  if (losses.length < 3) return 'Lower is better.';
  const held = losses.map(({ validation }) => validation);
  const recent = Math.max(2, Math.ceil(held.length / 4));
  const [best, bestBefore] = [held, held.slice(0, -recent)].map((some) => Math.min(...some));
  return bestBefore - best > 0.02 * (held[0] - best) ? 'Still improving.' : 'Levelling off.';
}

function LossChart({ steps, losses }: Training): ReactNode {
  const all = losses.flatMap(({ training, validation }) => [training, validation]).filter(Number.isFinite);
  const line = (series: 'training' | 'validation'): string =>
    polyline(
      losses.map((check) => [check.step / steps, check[series]]),
      Math.min(...all),
      Math.max(...all),
    );
  const last = losses.at(-1);
  const figure = (loss = NaN): string => (Number.isFinite(loss) ? loss.toPrecision(3) : '–');
  return (
    <figure>
      <figcaption>
        <strong>Loss.</strong> {outlookOf(losses)}
      </figcaption>
      <svg {...BOX} className="training-loss" role="img" aria-label="The loss at each check so far">
        <polyline data-series="training" points={line('training')} />
        <polyline data-series="validation" points={line('validation')} />
      </svg>
      <div className="training-keys muted">
        <span data-series="validation">Unseen {figure(last?.validation)}</span>
        <span data-series="training">Training {figure(last?.training)}</span>
        <span>
          Step {count(last?.step ?? 0)} of at most {count(steps)}
        </span>
      </div>
    </figure>
  );
}

function Guess({ row, column, text, trail }: Training['guesses'][number]): ReactNode {
  const points = trail.map((value, check): [number, number] => [
    check / Math.max(1, trail.length - 1),
    value,
  ]);
  return (
    <li>
      <span className="muted">
        {column}, row {count(row + 1)}
      </span>
      <svg {...BOX} aria-hidden="true">
        <polyline points={polyline(points, Math.min(...trail), Math.max(...trail))} />
      </svg>
      <strong>{text}</strong>
    </li>
  );
}

export function TrainingView({ training }: { training: Training }): ReactNode {
  return (
    <div className="training">
      <LossChart {...training} />
      {training.guesses.length > 0 && (
        <figure>
          <figcaption>
            <strong>Some of the gaps,</strong> as estimated now.
          </figcaption>
          <ul className="bare-list training-guesses">
            {training.guesses.slice(0, SHOWN_GUESSES).map((guess) => (
              <Guess key={`${guess.row} ${guess.column}`} {...guess} />
            ))}
          </ul>
        </figure>
      )}
    </div>
  );
}

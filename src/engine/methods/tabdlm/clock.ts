// One time, from 0 (clean) to 1 (nothing left), sets both the noise on numbers and the share of masked tokens.
import type { Random } from '../../core/random';
import type { Batch } from '../../nn/lesson';
import { type Layout, MASK, type Sequences } from './layout';

const [LEAST_NOISE, MOST_NOISE, RHO] = [0.002, 80, 7];

export const sigmaAt = (time: number): number =>
  (LEAST_NOISE ** (1 / RHO) + time * (MOST_NOISE ** (1 / RHO) - LEAST_NOISE ** (1 / RHO))) ** RHO;

/**
 * The noise as an angle. EDM's preconditioning then reads: the network sees cos × clean + sin × noise, and
 * answers sin × clean - cos × noise, which is how fast what it sees changes as the angle falls.
 */
export const angleAt = (time: number): number => (time > 0 ? Math.atan(sigmaAt(time)) : 0);

/** The output layer is the costliest, so a row's loss is taken on no more of its masked slots than this. */
const MOST_SCORED = 24;

export const scoredSlots = ({ slots }: Layout): number => Math.min(MOST_SCORED, slots);

/**
 * The first four are the network's inputs. `speeds` and `answers` are its targets, the one where `noised`
 * is 1 and the other where it is not MASK.
 */
export type Corrupted = Batch<'numbers' | 'angles' | 'tokens' | 'asked' | 'speeds' | 'noised' | 'answers'>;

/** In `givenShare` of the rows some cells are spared, which teaches the network to take conditions. */
export function corrupt(clean: Sequences, layout: Layout, givenShare: number, random: Random): Corrupted {
  const rows = clean.tokens.length / layout.slots;
  const scored = scoredSlots(layout);
  const blank = (width: number): Float32Array => new Float32Array(rows * width);
  const [numbers, angles, speeds, noised] = Array.from({ length: 4 }, () => blank(layout.numbers));
  const [tokens, asked, answers] = [clean.tokens.slice(), blank(scored), blank(scored)];

  for (let row = 0; row < rows; row++) {
    const time = (row + random.uniform()) / rows;
    const spared = random.uniform() < givenShare ? Math.min(1, 1.25 * random.uniform()) : 0;
    const isGiven = (): boolean => random.uniform() < spared;

    for (let at = row * layout.numbers; at < (row + 1) * layout.numbers; at++) {
      // A gap is shown as pure noise.
      const angle = clean.known[at] ? angleAt(isGiven() ? 0 : time) : angleAt(1);
      const [cos, sin, noise] = [Math.cos(angle), Math.sin(angle), random.normal()];
      numbers[at] = cos * clean.numbers[at] + sin * noise;
      speeds[at] = sin * clean.numbers[at] - cos * noise;
      angles[at] = angle;
      noised[at] = angle > 0 ? clean.known[at] : 0;
    }

    const start = row * layout.slots;
    const masked: number[] = [];
    for (const field of layout.fields) {
      if (!layout.texts.includes(field) && isGiven()) continue;
      for (let slot = field.firstSlot; slot < field.firstSlot + field.slots; slot++) {
        if (random.uniform() >= time || tokens[start + slot] === MASK) continue;
        tokens[start + slot] = MASK;
        masked.push(slot);
      }
    }
    const chosen = random.shuffle(masked).slice(0, scored);
    asked.set(chosen, row * scored);
    answers.set(
      chosen.map((slot) => clean.tokens[start + slot]),
      row * scored,
    );
  }
  return { numbers, angles, tokens, asked, speeds, noised, answers };
}

/** The slots that each of `steps` steps reveals: all of them, in random order and at an even pace. */
export function revealOrder(slots: number, steps: number, random: Random): Int32Array[] {
  const order = random.permutation(slots);
  const shownBefore = (step: number): number => Math.round((step * slots) / steps);
  return Array.from({ length: steps }, (_, step) => order.subarray(shownBefore(step), shownBefore(step + 1)));
}

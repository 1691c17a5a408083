// Runs several generators on the user's table, and sets their fidelity against their privacy.
import { InputError } from '../../core/errors';
import { type Control, Progress } from '../../core/progress';
import { Random } from '../../core/random';
import type { Grade, Verdict } from '../../core/verdict';
import { count } from '../../core/words';
import { listMethods } from '../../job/methods';
import type { JobControl } from '../../job/types';
import { findEntity } from '../../preprocess/entities';
import type { Groups } from '../../preprocess/entities/groups';
import { synthesize } from '../../synthesize/synthesize';
import type { SynthesizeOptions } from '../../synthesize/types';
import { selectRows } from '../../table';
import type { Table } from '../../table/table';
import { examineSubject } from './examine';
import { hasFailed, smallSampleNote } from './grading';
import { subjectOf } from './origin';
import { eachAlone } from './people';
import { drawAgain, DRAWING_AGAIN } from './second-draw';
import type { ComparedGenerator, GeneratorComparison } from './types';

/** Each method gets the options of a job, so that it runs as it would there. The whole table is imitated. */
export interface CompareGeneratorsOptions
  extends JobControl, Omit<SynthesizeOptions, 'method' | 'settings' | 'rows' | 'where' | 'holdBack'> {
  methods: readonly string[];
  /** By method. */
  settings?: Readonly<Record<string, SynthesizeOptions['settings']>>;
}

const LEAST_ROWS = 60;
export const MOST_ROWS = 8000;
const SAFEST_FIRST: Grade[] = ['good', 'unknown', 'fair', 'poor'];

type Unranked = Omit<ComparedGenerator, 'rank'>;

const risk = ({ privacy }: Unranked): number => SAFEST_FIRST.indexOf(privacy.grade);
const unlikeness = ({ detection, shape }: Unranked): number => detection?.value ?? shape.value;

function recommend(ranked: ComparedGenerator[]): Verdict {
  const [best] = ranked;
  if (!best) return { grade: 'unknown', text: 'None of the chosen methods could make a twin of this table.' };
  if (best.privacy.grade === 'poor')
    return { grade: 'poor', text: 'Every chosen method gives real rows or values away on this table.' };
  const [likest] = ranked.toSorted((a, b) => unlikeness(a) - unlikeness(b));
  const among =
    best.privacy.grade === 'good' ? 'that keep their distance from real rows' : 'that are most private here';
  const rival = likest === best ? '' : ` ${likest.title} is more realistic, but less private.`;
  const grade = best.privacy.grade === 'good' && best.fidelity.grade === 'good' ? 'good' : 'fair';
  return { grade, text: `${best.title} makes the most realistic twin of the methods ${among}.${rival}` };
}

/** Two sets of whole people, with about as many rows each. */
function halves(table: Table, { ofRow, count: people }: Groups, random: Random): Table[] {
  const each = Math.max(1, Math.floor((people * Math.min(1, MOST_ROWS / table.rows)) / 2));
  const places = random.permutation(people);
  return [0, 1].map((side) =>
    selectRows(
      table,
      [...ofRow.keys()].filter((row) => Math.floor(places[ofRow[row]] / each) === side),
    ),
  );
}

/** Every method learns from the same half of the people and is judged against the other half. */
export async function compareGenerators(
  table: Table,
  options: CompareGeneratorsOptions,
): Promise<GeneratorComparison> {
  const { methods, settings, seed = 0, signal, onProgress, ...job } = options;
  if (methods.length === 0) throw new InputError('Choose at least one method to compare.');
  if (table.rows < LEAST_ROWS) {
    throw new InputError(
      `Comparing generators needs at least ${LEAST_ROWS} rows, and the table has ${table.rows}.`,
    );
  }
  const entity = findEntity(table, options.entity);
  const [real, holdout] = halves(table, entity ?? eachAlone(table.rows), new Random(seed).fork('compare'));
  const compared: Unranked[] = [];
  const declined: GeneratorComparison['declined'] = [];
  for (const [place, method] of methods.entries()) {
    const title = listMethods().find(({ name }) => name === method)?.title ?? method;
    const during = (from: number, to: number): Control => ({
      signal,
      onProgress: ({ fraction, stage }) =>
        onProgress?.({
          fraction: (place + from + (to - from) * fraction) / methods.length,
          stage: `${title}: ${stage}`,
        }),
    });
    try {
      const twin = await synthesize(real, {
        ...job,
        method,
        settings: settings?.[method],
        seed,
        entity: entity?.columns ?? 'none',
        ...during(0, 0.5),
      });
      const second = await drawAgain(
        { ...twin.summary, heldBack: holdout.rows },
        (size) => twin.generator.sample({ ...size, runtime: job.runtime, signal }),
        Progress.start(during(0.5, 0.6)).named(DRAWING_AGAIN),
      );
      const subject = { ...subjectOf(twin, { real, holdout, secondDraw: second?.table }), account: [] };
      const { evidence } = await examineSubject(subject, { seed, ...during(0.6, 1) }, { withUtility: false });
      const { shape, trend, detection, verdict: fidelity } = evidence.fidelity;
      const { dcrShare, exactCopies, verdict: privacy } = evidence.privacy;
      const { seconds } = twin.summary;
      compared.push({
        method,
        title,
        seconds,
        shape,
        trend,
        detection,
        dcrShare,
        exactCopies,
        fidelity,
        privacy,
        reasons: [evidence.privacy, evidence.fidelity]
          .filter(hasFailed)
          .flatMap(({ reasons }) => reasons.slice(0, 1)),
      });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      declined.push({ method, title, reason: error.message });
    }
  }
  const ranked = compared
    .sort((a, b) => risk(a) - risk(b) || unlikeness(a) - unlikeness(b))
    .map((method, place) => ({ ...method, rank: place + 1 }));
  const notes = [
    `Each method learnt from the same ${count(real.rows, 'row')} and was judged against ${count(holdout.rows)} others. With the whole table its twin may be better.`,
    ...smallSampleNote(holdout.rows),
    'The ranking puts privacy first, and then how hard the twin is to detect.',
  ];
  return { verdict: recommend(ranked), methods: ranked, declined, notes };
}

import type { Compute, DonorQueries } from '../compute/compute';
import type { Beliefs } from './beliefs';
import type { Spread } from './gaussian';
import { NEIGHBOURS } from './layout';
import type { Metric } from './metric';
import { Neighbourhood } from './neighbourhood';
import { makePool, type Pool, ticket, TICKET_PLANE } from './pool';
import { type Batch, Tokeniser } from './tokens';

/** Enough to order donors that are equally near, too little to reorder the others. */
const TICKET_WEIGHT = 0.002;

export interface Question {
  /** Rows whose gap in the target holds the Gaussian's hint. */
  queries: Beliefs;
  rows: Int32Array;
  /** Decides among equally near donors. The same row and key always get the same donors. */
  keyOf(row: number): number;
  /** Donors that a row may not use. */
  barred?(row: number): Int32Array;
}

/** Who may answer for one variable, and by what measure. */
export interface Setting {
  donors: Beliefs;
  gaussian: Spread;
  metric: Metric;
  /** Only this many of the donors that know the target are searched. */
  mostDonors: number;
}

/** Finds the donors for gaps in one variable, and describes them as tokens. */
export class Retriever {
  /** Laid out on first use, since other threads may do all the searching. */
  private laidOut?: { pool: Pool; tokeniser: Tokeniser };

  constructor(readonly setting: Setting) {}

  async retrieve(compute: Compute, question: Question): Promise<Batch> {
    const { pool, tokeniser } = (this.laidOut ??= this.layOut());
    const each = Math.min(NEIGHBOURS, pool.size);
    const found = await compute.searchDonors(pool, this.termsOf(question, pool), each);
    return tokeniser.tokenise(question.queries, question.rows, found, question.barred);
  }

  private layOut(): { pool: Pool; tokeniser: Tokeniser } {
    const { donors, gaussian, metric, mostDonors } = this.setting;
    const pool = makePool(donors, metric.target, metric.features, mostDonors);
    return { pool, tokeniser: new Tokeniser(new Neighbourhood(donors, metric, pool), gaussian) };
  }

  private termsOf({ queries, rows, keyOf }: Question, pool: Pool): DonorQueries {
    const { features, weights } = this.setting.metric;
    const termsEach = features.length + 1;
    const terms = new Float32Array(rows.length * termsEach * 3);
    rows.forEach((row, query) => {
      let at = query * termsEach * 3;
      const add = (plane: number, value: number, weight: number): void => {
        terms[at++] = plane;
        terms[at++] = value;
        terms[at++] = weight;
      };
      add(TICKET_PLANE, ticket(keyOf(row)), TICKET_WEIGHT);
      features.forEach((feature, f) => {
        if (!queries.knows(row, feature)) return;
        const dimension = queries.dimensionOf(row, feature);
        add(pool.planeOf[dimension], queries.mean[row * queries.space.dimensions + dimension], weights[f]);
      });
    });
    return { count: rows.length, termsEach, terms };
  }
}

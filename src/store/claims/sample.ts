import { perDb, type Db } from '../database/db.ts';
import { sampleFrom, type Sample, type SampleRow } from './estimates.ts';
import { SAMPLED_FIELDS } from './filters.ts';

const MAX_ROWS = 3_000;

/** Searches of single lines also look at these. */
const LINE_FIELDS = [
  'lineAmounts',
  'proposal.costItems.category',
  'proposal.costItems.amountPaise',
  'completion.expenses.amountPaise',
];

const PROJECTION = Object.fromEntries([...SAMPLED_FIELDS, ...LINE_FIELDS].map((path) => [path, 1]));

async function draw(db: Db): Promise<Sample> {
  const claims = await db.driver.claims.estimatedDocumentCount();
  // MongoDB's $sample scans the whole collection unless it is asked for less than a twentieth of it.
  const size = Math.min(MAX_ROWS, Math.floor(claims / 25));
  const rows =
    size < 5
      ? []
      : await db.driver.claims
          .aggregate<SampleRow>([{ $sample: { size } }, { $project: PROJECTION }], { readConcern: 'local' })
          .toArray();
  return sampleFrom(rows, claims);
}

/**
 * While a new sample is drawn, searches use the old one, unless it has fewer rows than this. A small sample comes
 * from a small collection, which an import may have changed completely since.
 */
const TRUSTED_ROWS = 200;

const stateOf = perDb(() => ({ sample: null as Promise<Sample> | null, renewAt: 0, rows: 0 }));

/** The sample is renewed in the background. An old sample can cost time, but never changes a result. */
export function sampleOf(db: Db): Promise<Sample> {
  const state = stateOf(db);
  if (state.sample && Date.now() < state.renewAt) return state.sample;
  state.renewAt = Date.now() + 5_000;
  const previous = state.sample;
  const fresh = draw(db).then(
    (sample) => {
      Object.assign(state, { sample: fresh, rows: sample.rows.length });
      if (sample.rows.length === MAX_ROWS) state.renewAt = Date.now() + 60_000;
      return sample;
    },
    () => previous ?? sampleFrom([], 0),
  );
  return (state.sample = previous && state.rows >= TRUSTED_ROWS ? previous : fresh);
}

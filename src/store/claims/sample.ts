import { perDb, type Db } from '../db.ts';
import type { ClaimDocument } from '../documents.ts';

export type SampleRow = Pick<
  ClaimDocument,
  '_id' | 'dealer' | 'budgetTracking' | 'facets' | 'dueAt' | 'proposal' | 'completion' | 'lineAmounts'
>;

/** A random few of the claims, by which the planner judges how many a filter will match. */
export interface Sample {
  byId: SampleRow[];
  byAmount: SampleRow[];
  claims: number;
}

const MAX_ROWS = 3_000;

const PROJECTION = {
  'dealer.region': 1,
  'dealer.state': 1,
  'budgetTracking.utilizedBudget': 1,
  'budgetTracking.approvedBudget': 1,
  facets: 1,
  dueAt: 1,
  lineAmounts: 1,
  'proposal.costItems.category': 1,
  'proposal.costItems.amountPaise': 1,
  'completion.expenses.category': 1,
  'completion.expenses.amountPaise': 1,
  'completion.expenses.categoryTotalPaise': 1,
};

async function draw(db: Db): Promise<Sample> {
  const claims = await db.claims.estimatedDocumentCount();
  // Below a twentieth of a collection, $sample reads only what it returns.
  const size = Math.min(MAX_ROWS, Math.floor(claims / 25));
  const rows =
    size < 5
      ? []
      : await db.claims
          .aggregate<SampleRow>([{ $sample: { size } }, { $project: PROJECTION }], { readConcern: 'local' })
          .toArray();
  const byId = rows.sort((one, other) => (one._id < other._id ? -1 : 1));
  return {
    byId,
    byAmount: byId.toSorted(
      (one, other) => one.budgetTracking.utilizedBudget - other.budgetTracking.utilizedBudget,
    ),
    claims,
  };
}

/** A smaller sample is waited for: an import may since have made it useless. */
const TRUSTED_ROWS = 200;

const stateOf = perDb(() => ({ sample: null as Promise<Sample> | null, renewAt: 0, rows: 0 }));

/** Renewed in the background. An old sample can only cost time: it never changes a result. */
export function sampleOf(db: Db): Promise<Sample> {
  const state = stateOf(db);
  if (state.sample && Date.now() < state.renewAt) return state.sample;
  state.renewAt = Date.now() + 5_000;
  const previous = state.sample;
  const fresh = draw(db).then(
    (sample) => {
      Object.assign(state, { sample: fresh, rows: sample.byId.length });
      if (sample.byId.length === MAX_ROWS) state.renewAt = Date.now() + 60_000;
      return sample;
    },
    () => previous ?? { byId: [], byAmount: [], claims: 0 },
  );
  return (state.sample = previous && state.rows >= TRUSTED_ROWS ? previous : fresh);
}

import { RUNNING_STATUSES } from '../../domain/workflows/workflow.ts';
import type { Db, Tx } from '../database/db.ts';
import { facets } from '../requests/facets.ts';

const IS_UNDECIDED = { status: { $in: RUNNING_STATUSES } };

/** Counts the claims that are charged to this very budget, and that are not decided yet. */
export const countUndecidedOn = (db: Db, budgetCode: string, session: Tx): Promise<number> =>
  db.driver.claims.countDocuments(
    { facets: { $in: facets('budget', [budgetCode]) }, budgetCode, ...IS_UNDECIDED },
    { session, hint: 'facets' },
  );

/** Counts the undecided claims on this budget or below it that have no approved proposal, and so have reserved nothing. */
export const countUnreservedUnder = (db: Db, budgetCode: string, session: Tx): Promise<number> =>
  db.driver.claims.countDocuments(
    {
      facets: { $in: [...facets('budget', [budgetCode]), ...facets('under', [budgetCode])] },
      'budgetTracking.approvedBudget': 0,
      ...IS_UNDECIDED,
    },
    { session, hint: 'facets' },
  );

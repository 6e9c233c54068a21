import type { Db, Tx } from '../database/db.ts';
import { facets } from '../requests/facets.ts';

const IS_UNDECIDED = { status: { $in: ['PENDING' as const, 'PAUSED' as const] } };

/** Counts the claims that are charged to this very budget, and that are not decided yet. */
export const countUndecidedOn = (db: Db, budgetCode: string, session: Tx): Promise<number> =>
  db.driver.claims.countDocuments(
    { facets: { $in: facets('budget', [budgetCode]) }, budgetCode, ...IS_UNDECIDED },
    { session, hint: 'facets' },
  );

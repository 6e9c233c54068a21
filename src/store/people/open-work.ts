// Finds what stays open when a dealer is closed, or when someone stops being staff. Each query serves many users.
import type { Budget } from '../../domain/budgets/budget.ts';
import type { Claim } from '../../domain/claims/claim.ts';
import type { Payment } from '../../domain/payments/payment.ts';
import { RUNNING_STATUSES, type Workflow } from '../../domain/workflows/workflow.ts';
import type { Db, Tx } from '../database/db.ts';
import { facets } from '../requests/facets.ts';

/** Gives the claims that are still to be decided, invoiced or paid. */
export const openClaimsOf = (
  db: Db,
  dealerCodes: string[],
  session: Tx,
): Promise<(Pick<Claim, 'dealer'> & { requestNumber: string })[]> =>
  db.driver.claims
    .find(
      {
        facets: { $in: facets('dealer', dealerCodes) },
        $or: [
          { status: { $in: RUNNING_STATUSES } },
          { status: 'APPROVED', settlementState: { $in: ['AWAITING_INVOICE', 'AWAITING_CREDIT_NOTE'] } },
        ],
      },
      { hint: 'facets', projection: { dealer: 1, requestNumber: 1 }, session },
    )
    .toArray();

export const openAllocationsOf = (db: Db, dealerIds: string[], session: Tx): Promise<Budget[]> =>
  db.driver.budgets
    .find({ 'dealer.userId': { $in: dealerIds }, isClosed: false }, { hint: 'dealer', session })
    .toArray();

export const pendingPaymentsOf = (
  db: Db,
  dealerIds: string[],
  session: Tx,
): Promise<Pick<Payment, 'dealer' | 'paymentNumber' | 'netPaise'>[]> =>
  db.driver.payments
    .find(
      { taxpayerKeys: { $in: dealerIds }, status: 'PENDING' },
      { hint: 'taxpayer', projection: { dealer: 1, paymentNumber: 1, netPaise: 1 }, session },
    )
    .toArray();

export const runningRequestsNaming = (db: Db, userIds: string[], session: Tx): AsyncIterable<Workflow> =>
  db.driver.workflows.find(
    { facets: { $in: facets('viewer', userIds) }, status: { $in: RUNNING_STATUSES } },
    { hint: 'facets', session },
  );

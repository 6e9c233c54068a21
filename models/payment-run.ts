import type { CompanyBank } from '../src/domain/banks/company-bank.ts';
import type { HeldClaim } from '../src/domain/payments/holds.ts';
import type { Run } from '../src/domain/payments/run.ts';
import {
  boolean,
  collection,
  integer,
  listOf,
  nullable,
  oneOf,
  paise,
  signatureFields,
  subdocument,
  text,
  type WithId,
} from './fields.ts';
import { CHARGE_BEARERS, HOLD_REASONS, PAYMENT_METHODS, RUN_STATUSES } from './vocabulary.ts';

export const amountFields = {
  grossPaise: paise,
  tdsPaise: paise,
  recoveredPaise: nullable(paise),
  netPaise: paise,
};

const companyBank = subdocument<CompanyBank>({
  accountName: text,
  accountNumber: text,
  ifsc: text,
  layout: nullable(text),
  clientCode: nullable(text),
  pain001: nullable(
    subdocument({
      bic: nullable(text),
      neftServiceLevel: nullable(text),
      rtgsServiceLevel: nullable(text),
      internalServiceLevel: nullable(text),
      localInstrument: nullable(text),
      chargeBearer: nullable(oneOf(CHARGE_BEARERS)),
      chargesEachPayment: nullable(boolean),
      hasBareIfsc: nullable(boolean),
    }),
  ),
});

export const paymentRunSchema = collection<WithId<Run>>('payment_runs', {
  runId: text,
  runNumber: text,
  method: oneOf(PAYMENT_METHODS),
  date: text,
  includeFlagged: boolean,
  status: oneOf(RUN_STATUSES),
  claims: integer,
  payments: integer,
  held: integer,
  takenOut: nullable(integer),
  ...amountFields,
  made: subdocument(signatureFields),
  approved: nullable(subdocument(signatureFields)),
  cancelled: nullable(subdocument({ ...signatureFields, reason: text })),
  companyAccount: nullable(companyBank),
  isBusy: boolean,
  version: integer,
})
  // The runs that a worker must carry on with.
  .index({ isBusy: 1, _id: 1 }, { name: 'busy', partialFilterExpression: { isBusy: true } })
  .index({ status: 1, _id: 1 }, { name: 'status' });

/** A run is prepared in steps. A batch lists the claims that one step will turn into payments and then deletes. */
export const runBatchSchema = collection<WithId<{ runId: string; requestIds: string[] }>>(
  'payment_run_batches',
  {
    runId: text,
    requestIds: listOf(text),
  },
).index({ runId: 1, _id: 1 }, { name: 'run' });

export const heldClaimSchema = collection<WithId<HeldClaim>>('held_claims', {
  runId: text,
  requestId: text,
  requestNumber: text,
  dealerCode: text,
  holds: listOf(subdocument({ reason: oneOf(HOLD_REASONS), message: text })),
}).index({ runId: 1, _id: 1 }, { name: 'run' });

import type { Payment } from '../src/domain/payments/payment.ts';
import {
  boolean,
  collection,
  decimal,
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
import { bankAccount } from './payee.ts';
import { amountFields } from './payment-run.ts';
import { claimPaymentFields } from './settlement.ts';
import { FLAG_TYPES, PAYMENT_ENTRY_KINDS } from './vocabulary.ts';

export const paymentSchema = collection<WithId<Payment>>('payments', {
  ...claimPaymentFields,
  ...amountFields,
  dealer: subdocument({ userId: text, code: text, name: text }),
  account: nullable(bankAccount),
  invoices: listOf(
    subdocument({
      requestId: text,
      requestNumber: text,
      invoiceNumber: text,
      invoiceDate: text,
      financialYear: text,
      taxableValuePaise: paise,
      totalPaise: paise,
      tdsPaise: paise,
      taxedPaise: paise,
      isReversed: boolean,
      overriddenFlags: nullable(listOf(subdocument({ type: oneOf(FLAG_TYPES), message: text }))),
      nettings: nullable(
        listOf(subdocument({ recoveryId: text, recoveryNumber: text, requestId: text, amountPaise: paise })),
      ),
    }),
  ),
  taxpayerKeys: listOf(text),
  withholding: nullable(subdocument({ pan: nullable(text), ratePercent: decimal })),
  bookedTdsPaise: nullable(paise),
  entries: listOf(
    subdocument({
      kind: oneOf(PAYMENT_ENTRY_KINDS),
      date: text,
      reference: nullable(text),
      paidOn: nullable(text),
      requestNumbers: listOf(text),
      tdsPaise: integer,
      recoveredPaise: nullable(integer),
      amountPaise: integer,
    }),
  ),
  waitingResults: listOf(
    subdocument({
      ...signatureFields,
      status: oneOf(['PAID', 'FAILED']),
      reference: nullable(text),
      date: text,
      otherAccountEnding: nullable(text),
      failureReason: nullable(text),
    }),
  ),
  otherAccountEnding: nullable(text),
  failureReason: nullable(text),
  wasHeld: nullable(boolean),
  needsStep: boolean,
})
  .index({ runId: 1, _id: 1 }, { name: 'run' })
  // Sums a run's results without reading its payments.
  .index({ runId: 1, status: 1, netPaise: 1 }, { name: 'results' })
  // Holds only the payments to which a worker has yet to apply their run's approval, cancellation or bank results.
  .index({ runId: 1, needsStep: 1, _id: 1 }, { name: 'steps', partialFilterExpression: { needsStep: true } })
  // Finds a bank's reference that is reported a second time.
  .index({ reference: 1 }, { name: 'reference' })
  // A dealer's payments.
  .index({ taxpayerKeys: 1, _id: 1 }, { name: 'taxpayer' });

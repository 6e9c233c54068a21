import type { Movement } from '../src/domain/budgets/ledger.ts';
import { collection, instant, integer, nullable, oneOf, paise, person, text, type WithId } from './fields.ts';
import { MOVEMENT_KINDS } from './vocabulary.ts';

/** The append-only ledger. Each entry holds the balances after it. */
export const budgetMovementSchema = collection<WithId<Movement>>('budget_movements', {
  budgetCode: text,
  sequence: integer,
  kind: oneOf(MOVEMENT_KINDS),
  amountPaise: paise,
  reservedPaise: paise,
  spentPaise: paise,
  allocatedPaise: nullable(paise),
  lapsedPaise: nullable(paise),
  availablePaise: paise,
  otherBudgetCode: nullable(text),
  requestId: nullable(text),
  requestNumber: nullable(text),
  programmeCode: nullable(text),
  by: nullable(person),
  reason: nullable(text),
  at: instant,
})
  .index({ budgetCode: 1, _id: 1 }, { name: 'ledger' })
  // Finds the movements of one request, for `verify`.
  .index({ requestId: 1 }, { name: 'request', partialFilterExpression: { requestId: { $gt: '' } } });

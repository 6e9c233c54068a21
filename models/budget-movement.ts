import { collection, instant, oneOf, paise, text, integer } from './fields.ts';
import { MOVEMENT_KINDS } from './vocabulary.ts';

/** The append-only ledger. Each entry holds the balances after it. */
export const budgetMovementSchema = collection('budget_movements', {
  budgetCode: text,
  sequence: integer,
  kind: oneOf(MOVEMENT_KINDS),
  amountPaise: paise,
  reservedPaise: paise,
  spentPaise: paise,
  availablePaise: paise,
  requestId: text,
  requestNumber: text,
  at: instant,
}).index({ budgetCode: 1, _id: 1 }, { name: 'ledger' });

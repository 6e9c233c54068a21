import type { BankAccount, Payee } from '../src/domain/payments/payee.ts';
import { boolean, collection, instant, nullable, person, subdocument, text, type WithId } from './fields.ts';

export const bankAccount = subdocument<BankAccount>({ accountName: text, accountNumber: text, ifsc: text });

/** A payee has its dealer's id. */
export const payeeSchema = collection<WithId<Payee>>('payees', {
  dealerId: text,
  account: nullable(bankAccount),
  pan: nullable(text),
  replacedAt: nullable(instant),
  savedAt: instant,
  savedBy: nullable(person),
  entered: nullable(subdocument({ by: nullable(person), at: instant, isFromFile: boolean })),
})
  // Finds the other dealers that have one account.
  .index({ 'account.accountNumber': 1 }, { name: 'account' });

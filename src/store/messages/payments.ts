import type { Payment } from '../../domain/payments/payment.ts';
import type { Db, Tx } from '../database/db.ts';
import { findByKeys } from '../database/many.ts';

/** Loads the payments whose figures a batch of notifications gives. */
export const findPaidPayments = (db: Db, paymentIds: string[], session: Tx): Promise<Payment[]> =>
  findByKeys(db.driver.payments, '_id', paymentIds, session);

// A close must conflict with every booking that is under way, or a voucher could enter a period just after it was
// closed. MongoDB sees a conflict only where two transactions write the same document, but if all bookings wrote one
// document they would also conflict with each other. So there are many gates. A booking writes one, and a close all.
import { randomInt } from 'node:crypto';
import type { Day } from '../../domain/calendar/days.ts';
import type { Db, Tx } from '../database/db.ts';

const GATES = 64;

/** A process takes the gates in turn, so its own transactions do not meet at one. */
let turn = randomInt(GATES);

/** Commands that share a transaction share its gate. */
const gatesInUse = new WeakMap<Tx, string>();

/** Gives the last closed day. No close or reopening can come between this and the transaction's commit. */
export async function passGate(db: Db, session: Tx): Promise<Day | null> {
  const _id = gatesInUse.get(session) ?? String(turn++ % GATES);
  gatesInUse.set(session, _id);
  const gate = await db.driver.bookingGates.findOneAndUpdate(
    { _id },
    { $inc: { writes: 1 } },
    { upsert: true, session },
  );
  return gate?.closedThrough ?? null;
}

export async function setGates(db: Db, closedThrough: Day | null, session: Tx): Promise<void> {
  const writes = Array.from({ length: GATES }, (_gate, number) => ({
    updateOne: {
      filter: { _id: String(number) },
      update: { $set: { closedThrough }, $inc: { writes: 1 } },
      upsert: true,
    },
  }));
  await db.driver.bookingGates.bulkWrite(writes, { session });
}

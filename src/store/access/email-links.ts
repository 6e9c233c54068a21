import type { EmailLink } from '../../domain/access/email-link.ts';
import { VALIDATED, type Db } from '../database/db.ts';

export async function addEmailLink(db: Db, link: EmailLink): Promise<void> {
  await db.emailLinks.insertOne({ ...link, _id: link.linkId });
}

export const hasDueEmailLink = async (db: Db, now: Date): Promise<boolean> =>
  (await db.emailLinks.exists({ status: 'ASKED', nextAttemptAt: { $lte: now } }).hint('due')) !== null;

/**
 * Gives the link that has been due longest, and postpones it until `retryAt`, so that no one else takes it meanwhile.
 */
export const takeDueEmailLink = (db: Db, now: Date, retryAt: Date): Promise<EmailLink | null> =>
  db.emailLinks
    .findOneAndUpdate(
      { status: 'ASKED', nextAttemptAt: { $lte: now } },
      { $set: { nextAttemptAt: retryAt } },
      { sort: { nextAttemptAt: 1 } },
    )
    .lean();

/** Counts the other links to the same address that have been given a code and have not expired, used or not. */
export const countOtherLiveLinks = (db: Db, { linkId, email }: EmailLink, now: Date): Promise<number> =>
  db.emailLinks.countDocuments({
    _id: { $ne: linkId },
    email,
    codeHash: { $ne: null },
    status: { $ne: 'DROPPED' },
    expiresAt: { $gt: now },
  });

/** A link that has been used meanwhile stays as it is. */
export async function updateEmailLink(db: Db, linkId: string, fields: Partial<EmailLink>): Promise<void> {
  await db.emailLinks.updateOne({ _id: linkId, status: { $ne: 'USED' } }, { $set: fields }, VALIDATED);
}

/** Of several calls with one code, only one gets the link. */
export const useEmailLink = (db: Db, codeHash: string, now: Date): Promise<EmailLink | null> =>
  db.emailLinks
    .findOneAndUpdate(
      { codeHash, status: { $ne: 'USED' }, expiresAt: { $gt: now } },
      { $set: { status: 'USED' } },
    )
    .lean();

/** Gives the oldest thousand of the live links that have not been sent. */
export const unsentLinks = (db: Db, now: Date): Promise<EmailLink[]> =>
  db.driver.emailLinks
    .find({ status: 'ASKED', expiresAt: { $gt: now } }, { hint: 'due', sort: { expiresAt: 1 }, limit: 1_000 })
    .toArray();

import type { Actor } from '../../domain/access/actor.ts';
import { readsFor } from '../../domain/access/outlets.ts';
import { MAIL_LANE, pendingSince, type Delivery, type SendFailure } from '../../domain/messages/delivery.ts';
import { digestContentOf, mailContentOf, type SeenRequest } from '../../domain/messages/mail.ts';
import type { Notification } from '../../domain/messages/notification.ts';
import { canSee } from '../../domain/workflows/rights.ts';
import { mailBodyOf } from '../../files/output/mail-body.ts';
import { newId } from '../../platform/ids.ts';
import { sendMail } from '../../platform/mailer.ts';
import { inTransaction } from '../../store/database/db.ts';
import { addDeliveries } from '../../store/messages/deliveries.ts';
import { findNotification, nextDigestDue, takeDigest } from '../../store/messages/notifications.ts';
import { userById } from '../../store/people/users.ts';
import { loadRequest } from '../../store/requests/load.ts';
import { actorFor } from '../access/callers.ts';
import { flagsFor } from '../claims/flags.ts';
import type { AppContext } from '../context.ts';
import { asTheyStand } from './notifications.ts';

const isStillFor = (reader: Actor, { forDealerId, userId }: Notification): boolean =>
  readsFor(reader, forDealerId ?? userId);

async function requestAsSeenBy(
  context: AppContext,
  actor: Actor,
  requestId: string | null,
): Promise<SeenRequest | null> {
  const request = requestId === null ? null : await loadRequest(context.db, requestId);
  return request && canSee(request, actor)
    ? { ...request, flags: await flagsFor({ ...context, actor }, request) }
    : null;
}

/**
 * A mail about a notification is written only when it is sent, so that it shows no more than its reader may see by
 * then. Any other mail, such as a digest, is sent as it is stored.
 */
export async function deliverMail(
  context: AppContext,
  { deliveryId, to, userId, subject, body, html }: Delivery,
): Promise<SendFailure | null> {
  const { db, config } = context;
  const mail = { mailId: deliveryId, to: to ?? '', subject: subject ?? '', text: body, html };
  if (userId === undefined) return sendMail(config, mail);
  const user = await userById(db, userId);
  const stored = await findNotification(db, userId, deliveryId);
  if (!user?.isActive || !stored) return { message: 'Its reader has been deactivated', isFinal: true };
  const reader = await actorFor(context, user);
  if (!isStillFor(reader, stored)) return { message: 'Its reader has left the dealer', isFinal: true };
  const [notification = { ...stored, isWaiting: false }] = await asTheyStand(context, reader, [stored]);
  const content = mailContentOf(
    notification,
    await requestAsSeenBy(context, reader, notification.requestId),
    reader,
    config.PUBLIC_URL,
  );
  // The warning about a replaced bank account goes to the address that the dealer had when it was replaced. A thief
  // may have changed the address since.
  const address = notification.type === 'BANK_CHANGED' ? mail.to : user.email;
  return sendMail(config, {
    ...mail,
    ...mailBodyOf(content),
    to: address,
    threadId: notification.requestId ?? undefined,
  });
}

export const hasDigestsDue = async ({ db, now }: AppContext): Promise<boolean> =>
  (await nextDigestDue(db, now())) !== null;

/** Turns one user's waiting notifications into one mail. Gives false if no digest is due. */
export async function gatherDigest(context: AppContext): Promise<boolean> {
  const { db, config, now } = context;
  const key = await nextDigestDue(db, now());
  if (!key) return false;
  const user = await userById(db, key.userId);
  await inTransaction(db, async (session) => {
    const { notifications, count } = await takeDigest(db, key, session);
    if (count === 0 || !user?.isActive || user.mailPreference === 'NONE') return;
    const reader = await actorFor(context, user);
    const kept = notifications.filter((notification) => isStillFor(reader, notification));
    if (kept.length === 0) return;
    const current = await asTheyStand(context, reader, kept);
    const content = digestContentOf(current, count - notifications.length + kept.length, config.PUBLIC_URL);
    const { text, html } = mailBodyOf(content);
    await addDeliveries(
      db,
      [
        {
          deliveryId: newId(),
          lane: MAIL_LANE,
          type: 'DIGEST',
          to: user.email,
          subject: content.heading,
          body: text,
          html,
          ...pendingSince(now()),
        },
      ],
      session,
    );
  });
  return true;
}

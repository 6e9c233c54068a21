import { afterAttempt, MAIL_LANE, type Delivery } from '../../domain/messages.ts';
import { messageOf } from '../../domain/refusal.ts';
import { sendMail } from '../../platform/mailer.ts';
import { postWebhook } from '../../platform/webhook-sender.ts';
import {
  allWebhooks,
  findWebhook,
  hasDueDelivery,
  saveAttempt,
  takeDueDelivery,
} from '../../store/deliveries.ts';
import type { Context } from '../context.ts';

const AT_ONCE = 4;
const TURN_MS = 5_000;

/** Mail, and each webhook. A lane that is slow or dead holds up no other. */
export async function lanesWithWork({ db, config, now }: Context): Promise<string[]> {
  const lanes = [
    ...(config.SMTP_URL ? [MAIL_LANE] : []),
    ...(await allWebhooks(db)).map(({ webhookId }) => webhookId),
  ];
  const due = await Promise.all(lanes.map((lane) => hasDueDelivery(db, lane, now())));
  return lanes.filter((_lane, position) => due[position]);
}

async function workLane(
  { db, log, now }: Context,
  lane: string,
  send: (delivery: Delivery) => Promise<void>,
): Promise<void> {
  const endsAt = Date.now() + TURN_MS;
  const sendInTurn = async (): Promise<void> => {
    while (Date.now() < endsAt) {
      const delivery = await takeDueDelivery(db, lane, now());
      if (!delivery) return;
      const error = await send(delivery).then(() => null, messageOf);
      if (error !== null) log.warn({ lane, deliveryId: delivery.deliveryId }, `A delivery failed: ${error}`);
      await saveAttempt(db, afterAttempt(delivery, error?.slice(0, 500) ?? null, now()));
    }
  };
  await Promise.all(Array.from({ length: AT_ONCE }, sendInTurn));
}

export async function sendDueMail(context: Context): Promise<void> {
  const { SMTP_URL, MAIL_FROM } = context.config;
  if (!SMTP_URL) return;
  await workLane(context, MAIL_LANE, ({ to, subject, body, deliveryId }) =>
    sendMail(SMTP_URL, MAIL_FROM, { to: to ?? '', subject: subject ?? '', text: body }, deliveryId),
  );
}

export async function callWebhook(context: Context, webhookId: string): Promise<void> {
  const webhook = await findWebhook(context.db, webhookId);
  if (webhook)
    await workLane(context, webhookId, ({ deliveryId, body }) =>
      postWebhook(webhook, deliveryId, body, context.config.WEBHOOK_ALLOW_PRIVATE),
    );
}

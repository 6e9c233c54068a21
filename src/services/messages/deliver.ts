import { afterAttempt, MAIL_LANE, type Delivery } from '../../domain/messages/messages.ts';
import { messageOf } from '../../domain/refusal.ts';
import { sendMail } from '../../platform/mailer.ts';
import { postWebhook } from '../../platform/webhook-sender.ts';
import {
  allWebhooks,
  findWebhook,
  hasDueDelivery,
  saveAttempt,
  takeDueDelivery,
} from '../../store/messages/deliveries.ts';
import type { AppContext } from '../context.ts';

const PARALLEL_SENDS = 4;
const RUN_MS = 5_000;

/** Mail is one lane, and each webhook is another. A lane that is slow or dead delays no other. */
export async function lanesWithWork({ db, config, now }: AppContext): Promise<string[]> {
  const lanes = [
    ...(config.SMTP_URL ? [MAIL_LANE] : []),
    ...(await allWebhooks(db)).map(({ webhookId }) => webhookId),
  ];
  const due = await Promise.all(lanes.map((lane) => hasDueDelivery(db, lane, now())));
  return lanes.filter((_lane, position) => due[position]);
}

async function sendDueDeliveries(
  { db, log, now }: AppContext,
  lane: string,
  send: (delivery: Delivery) => Promise<void>,
): Promise<void> {
  const endsAt = Date.now() + RUN_MS;
  const sendOneByOne = async (): Promise<void> => {
    while (Date.now() < endsAt) {
      const delivery = await takeDueDelivery(db, lane, now());
      if (!delivery) return;
      const error = await send(delivery).then(() => null, messageOf);
      if (error !== null) log.warn({ lane, deliveryId: delivery.deliveryId }, `A delivery failed: ${error}`);
      await saveAttempt(db, afterAttempt(delivery, error?.slice(0, 500) ?? null, now()));
    }
  };
  await Promise.all(Array.from({ length: PARALLEL_SENDS }, sendOneByOne));
}

export async function sendDueMail(context: AppContext): Promise<void> {
  const { SMTP_URL, MAIL_FROM } = context.config;
  if (!SMTP_URL) return;
  await sendDueDeliveries(context, MAIL_LANE, ({ to, subject, body, deliveryId }) =>
    sendMail(SMTP_URL, MAIL_FROM, { to: to ?? '', subject: subject ?? '', text: body }, deliveryId),
  );
}

export async function callWebhook(context: AppContext, webhookId: string): Promise<void> {
  const webhook = await findWebhook(context.db, webhookId);
  if (webhook)
    await sendDueDeliveries(context, webhookId, ({ deliveryId, body }) =>
      postWebhook(webhook, deliveryId, body, context.config.WEBHOOK_ALLOW_PRIVATE),
    );
}

import {
  afterAttempt,
  MAIL_LANE,
  REPORT_LANE,
  type Delivery,
  type SendFailure,
} from '../../domain/messages/delivery.ts';
import { failureIn, secretsOf, takesCalls } from '../../domain/messages/webhook.ts';
import { messageOf } from '../../domain/refusal.ts';
import { takingTurns } from '../../platform/turns.ts';
import { postWebhook } from '../../platform/webhook-sender.ts';
import {
  allWebhooks,
  DELIVERY_LEASE_MS,
  findWebhook,
  hasDueDelivery,
  renewDeliveryLease,
  saveAttempt,
  takeDueDelivery,
  updateWebhook,
} from '../../store/messages/deliveries.ts';
import type { AppContext } from '../context.ts';
import { deliverMail } from './mail.ts';
import { sendWhatIsDue } from './send-due.ts';
import { disableWebhook } from './webhooks.ts';

/** Mail, reports and each webhook have a lane. A lane that is slow or dead delays no other. */
export async function lanesWithWork({ db, config, now }: AppContext): Promise<string[]> {
  const webhooks = (await allWebhooks(db)).filter((webhook) => takesCalls(webhook, now()));
  const lanes = [
    ...(config.SMTP_URL ? [MAIL_LANE, REPORT_LANE] : []),
    ...webhooks.map(({ webhookId }) => webhookId),
  ];
  const due = await Promise.all(lanes.map((lane) => hasDueDelivery(db, lane, now())));
  return lanes.filter((_lane, position) => due[position]);
}

type Send = (delivery: Delivery) => Promise<SendFailure | null>;

/** Tries a delivery once, and gives it as it must then be saved. */
export async function attempt(
  { db, log, now }: AppContext,
  delivery: Delivery,
  send: Send,
): Promise<Delivery> {
  const { lane, deliveryId } = delivery;
  const renewing = setInterval(
    () => void renewDeliveryLease(db, deliveryId, now()).catch(() => undefined),
    DELIVERY_LEASE_MS / 3,
  );
  const failure = await send(delivery).catch((error: unknown) => ({ message: messageOf(error) }));
  clearInterval(renewing);
  if (failure) log.warn({ lane, deliveryId }, `A delivery failed: ${failure.message}`);
  return afterAttempt(delivery, failure, now());
}

/** Deliveries about one request go one after another, so that they are first tried in the order of its events. */
function sendDueDeliveries(
  context: AppContext,
  lane: string,
  send: Send,
  mayGoOn: () => boolean,
): Promise<void> {
  const inTurn = takingTurns();
  return sendWhatIsDue(
    async () => (mayGoOn() ? takeDueDelivery(context.db, lane, context.now()) : null),
    async (delivery) => {
      const tried = await attempt(context, delivery, () =>
        inTurn(delivery.requestId ?? delivery.deliveryId, () => send(delivery)),
      );
      await saveAttempt(context.db, tried);
    },
  );
}

export async function sendDueMail(context: AppContext, stopping: AbortSignal): Promise<void> {
  if (context.config.SMTP_URL)
    await sendDueDeliveries(
      context,
      MAIL_LANE,
      (delivery) => deliverMail(context, delivery),
      () => !stopping.aborted,
    );
}

export async function callWebhook(
  context: AppContext,
  webhookId: string,
  stopping: AbortSignal,
): Promise<void> {
  const { db, config, now } = context;
  let isOpen = true;
  const send: Send = async ({ deliveryId, body }) => {
    // The webhook is read again for each call, so that its removal or a new secret takes effect at once.
    const webhook = await findWebhook(db, webhookId);
    if (!webhook) return { message: 'The webhook has been removed', isFinal: true };
    const answer = await postWebhook(
      { url: webhook.url, secrets: secretsOf(webhook, now()) },
      deliveryId,
      body,
      config.WEBHOOK_ALLOW_PRIVATE,
    );
    const failure = failureIn(answer, now());
    if (failure?.isFinal || failure?.notBefore) isOpen = false;
    if (failure?.isFinal) await disableWebhook(context, webhookId);
    else if (failure?.notBefore) await updateWebhook(db, webhookId, { pausedUntil: failure.notBefore });
    return failure;
  };
  const webhook = await findWebhook(db, webhookId);
  if (webhook && takesCalls(webhook, now()))
    await sendDueDeliveries(context, webhookId, send, () => isOpen && !stopping.aborted);
}

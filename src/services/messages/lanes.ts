// Says how the sending of mail and webhook calls is going, for `doctor` and the metrics.
import { LINK_MINUTES } from '../../domain/access/email-link.ts';
import { MAIL_LANE, REPORT_LANE } from '../../domain/messages/delivery.ts';
import { unsentLinks } from '../../store/access/email-links.ts';
import { allWebhooks, pendingDeliveries } from '../../store/messages/deliveries.ts';
import type { AppContext } from '../context.ts';

export interface LaneState {
  lane: string;
  /** The longest time for which a delivery has been due without a worker taking it. */
  dueSeconds: number;
  /** The longest time for which an attempt has had no answer. */
  unansweredSeconds: number;
  /** How many deliveries have failed and will be tried again. */
  failing: number;
  lastError: string | null;
}

const longestSecondsSince = (instants: (Date | null | undefined)[], now: Date): number =>
  Math.max(0, ...instants.map((instant) => (instant ? now.getTime() - instant.getTime() : 0))) / 1000;

export async function stateOfLane({ db, now }: AppContext, lane: string): Promise<LaneState> {
  const pending = await pendingDeliveries(db, lane);
  const failed = pending.filter(({ failures }) => failures > 0).flatMap(({ attempts }) => attempts);
  return {
    lane,
    dueSeconds: longestSecondsSince(
      pending.map(({ nextAttemptAt }) => nextAttemptAt),
      now(),
    ),
    unansweredSeconds: longestSecondsSince(
      pending.map(({ sendingSince }) => sendingSince),
      now(),
    ),
    failing: failed.length,
    lastError: failed.sort((one, other) => one.at.getTime() - other.at.getTime()).at(-1)?.error ?? null,
  };
}

/**
 * A sign-in link is normally sent within a second or two. If one has waited longer, the mail server fails or hangs,
 * or no worker is running.
 */
export async function stateOfLinks({ db, now }: AppContext): Promise<LaneState> {
  const unsent = await unsentLinks(db, now());
  const errors = unsent.flatMap(({ lastError }) => lastError ?? []);
  const askedAt = unsent.map(({ expiresAt }) => new Date(expiresAt.getTime() - LINK_MINUTES * 60_000));
  return {
    lane: 'sign-in-links',
    dueSeconds: longestSecondsSince(askedAt, now()),
    unansweredSeconds: 0,
    failing: errors.length,
    lastError: errors.at(-1) ?? null,
  };
}

export async function stateOfLanes(context: AppContext): Promise<LaneState[]> {
  const webhooks = (await allWebhooks(context.db)).filter(({ disabledAt }) => !disabledAt);
  const lanes = [MAIL_LANE, REPORT_LANE, ...webhooks.map(({ webhookId }) => webhookId)];
  return Promise.all([stateOfLinks(context), ...lanes.map((lane) => stateOfLane(context, lane))]);
}

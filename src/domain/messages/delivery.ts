import type { DeliveryStatus, NotificationType } from '../../../models/vocabulary.ts';

export const MAIL_LANE = 'mail';
/** The files of scheduled reports are slow to make and to send, so other mail must not wait behind them. */
export const REPORT_LANE = 'reports';

export interface Delivery {
  deliveryId: string;
  /** The lane is `MAIL_LANE`, `REPORT_LANE` or a webhook's id. */
  lane: string;
  type: NotificationType | 'DIGEST' | 'REPORT';
  to: string | null;
  /** The reader of a mail that is written when it is sent, from its report or the notification with the same id. */
  userId?: string;
  /** Deliveries about one request are first tried in the order of its events. */
  requestId?: string;
  reportId?: string;
  subject: string | null;
  body: string;
  html?: string;
  status: DeliveryStatus;
  failures: number;
  attempts: { at: Date; error: string | null }[];
  nextAttemptAt: Date | null;
  /** When the attempt that is under way began. */
  sendingSince?: Date | null;
  createdAt: Date;
}

export interface SendFailure {
  message: string;
  /** True if trying again cannot help. */
  isFinal?: boolean;
  /** The receiver has asked not to be tried again before this time. */
  notBefore?: Date;
}

export const pendingSince = (
  at: Date,
): Pick<Delivery, 'status' | 'failures' | 'attempts' | 'nextAttemptAt' | 'createdAt'> => ({
  status: 'PENDING',
  failures: 0,
  attempts: [],
  nextAttemptAt: at,
  createdAt: at,
});

const RETRY_SECONDS = [2, 10, 60, 300, 1_800, 7_200, 18_000, 36_000, 86_400];
const LOGGED_ATTEMPTS = 20;

export function afterAttempt(delivery: Delivery, failure: SendFailure | null, at: Date): Delivery {
  const attempts = [...delivery.attempts, { at, error: failure?.message.slice(0, 500) ?? null }].slice(
    -LOGGED_ATTEMPTS,
  );
  if (failure === null) return { ...delivery, attempts, status: 'DELIVERED', nextAttemptAt: null };
  const wait = failure.isFinal ? undefined : RETRY_SECONDS[delivery.failures];
  const failed = { ...delivery, attempts, failures: delivery.failures + 1 };
  return wait === undefined
    ? { ...failed, status: 'FAILED', nextAttemptAt: null }
    : {
        ...failed,
        nextAttemptAt: new Date(Math.max(at.getTime() + wait * 1000, failure.notBefore?.getTime() ?? 0)),
      };
}

import type { DeliveryStatus, SendingStatus } from '../../../models/vocabulary.ts';
import { appendTo } from '../lists.ts';
import type { Delivery } from '../messages/delivery.ts';

/** How the delivery to one recipient stands. */
export interface ReportMail {
  deliveryId: string;
  userId: string;
  displayName: string;
  status: DeliveryStatus;
  failures: number;
  error: string | null;
}

/**
 * One occasion on which a report goes to its recipients. A report keeps only its latest, and a mail of an earlier one
 * is no longer sent. So mails cannot pile up while the mail server is down.
 */
export interface Sending {
  /** The time of the schedule that it stands for, or the time of the request. The period is counted from it. */
  dueAt: Date;
  /** Set if it makes up for several times of the schedule. This is the first of them. */
  missedSince: Date | null;
  /** Why it went to nobody. */
  problem: string | null;
  mails: ReportMail[];
}

export const failedSending = (dueAt: Date, problem: string): Sending => ({
  dueAt,
  missedSince: null,
  problem,
  mails: [],
});

export function statusOf({ problem, mails }: Sending): SendingStatus {
  const count = (status: DeliveryStatus): number => mails.filter((mail) => mail.status === status).length;
  if (count('PENDING') > 0) return 'SENDING';
  if (problem !== null || count('DELIVERED') === 0) return 'FAILED';
  return count('FAILED') > 0 ? 'PARTLY_SENT' : 'SENT';
}

/** True while a mail waits for its first try, or for the answer to it. */
export const isUnderWay = ({ mails }: Sending): boolean =>
  mails.some(({ status, failures }) => status === 'PENDING' && failures === 0);

export const afterDelivery = (
  sending: Sending,
  { deliveryId, status, failures, attempts }: Delivery,
): Sending => ({
  ...sending,
  mails: sending.mails.map((mail) =>
    mail.deliveryId === deliveryId
      ? { ...mail, status, failures, error: attempts.at(-1)?.error ?? null }
      : mail,
  ),
});

/** The first tries come within seconds of each other, and the owner need not hear of a fault that is over by then. */
const QUIET_FAILURES = 2;

/** Says who has not got the report, and why. It waits for every mail, so that the owner is told of them all at once. */
function troubleOf({ mails }: Sending): string | null {
  if (mails.some(({ status, failures }) => status === 'PENDING' && failures <= QUIET_FAILURES)) return null;
  const namesByReason = new Map<string, string[]>();
  for (const { status, error, displayName } of mails.filter((mail) => mail.status !== 'DELIVERED')) {
    const reason = `${error?.replace(/\.$/, '') ?? ''}.${status === 'PENDING' ? ' It will be tried again.' : ''}`;
    appendTo(namesByReason, reason, displayName);
  }
  return (
    [...namesByReason].map(([reason, names]) => `Not sent to ${names.join(', ')}: ${reason}`).join(' ') ||
    null
  );
}

const hasPending = ({ mails }: Sending): boolean => mails.some(({ status }) => status === 'PENDING');

/** Gives what the owner must be told after an attempt. They hear once of a delay, and once of how it all ended badly. */
export function newsForOwner(before: Sending, after: Sending): string | null {
  const hasEnded = hasPending(before) && !hasPending(after);
  return hasEnded || troubleOf(before) === null ? troubleOf(after) : null;
}

import type { RecoveryStatus } from '../../../models/vocabulary.ts';
import { checkPermission, type Permission } from '../access/permissions.ts';
import { checkReach } from '../access/reach.ts';
import { settlementStateOf, type Claim } from '../claims/claim.ts';
import { LIMITS } from '../limits.ts';
import { formatPaise, type Paise } from '../money.ts';
import type { User } from '../people/user.ts';
import { conflict, forbidden, type Refusal } from '../refusal.ts';
import type { ClaimState } from '../settlement/rights.ts';
import { firstFew } from '../warnings.ts';
import { awaitedOf, freeOf, outstandingOf, standingRepayments, totalOf, type Recovery } from './recovery.ts';

const checkMay = (actor: User, permission: Permission, region: string | null): Refusal | null =>
  checkPermission(actor, permission) ?? checkReach(actor, region, 'handle recoveries');

const STATES: Record<RecoveryStatus, string> = {
  REQUESTED: 'still waits for approval',
  OPEN: 'is already approved. To undo it, ask for a waiver',
  CLOSED: 'is closed, and the dealer owes nothing more on it',
  CANCELLED: 'has been cancelled',
};

const wrongStatus = ({ status }: Recovery): Refusal =>
  conflict('WRONG_STATUS', `This cannot be done, because the recovery ${STATES[status]}.`);

const checkIsOpen = (recovery: Recovery): Refusal | null =>
  recovery.status === 'OPEN' ? null : wrongStatus(recovery);

const checkHasRoom = ({ entries }: Recovery): Refusal | null =>
  entries.filter(({ paymentId }) => paymentId === null).length < LIMITS.recoveryEntries
    ? null
    : conflict('LIMIT_REACHED', `A recovery holds at most ${LIMITS.recoveryEntries} entries by hand.`);

/** Cancelling a recovery, and calling it repaid, both let money stay with the dealer, and take one person. */
const checkIsNoInitiator = ({ initiatorIds }: Recovery, { userId }: User): Refusal | null =>
  initiatorIds.includes(userId)
    ? forbidden(
        'SEPARATION_OF_DUTIES',
        'You are or were the initiator of this claim, so someone else must do this.',
      )
    : null;

export const checkIsPaid = (claim: Claim): Refusal | null =>
  settlementStateOf(claim) === 'SETTLED'
    ? null
    : conflict('WRONG_SETTLEMENT_STATE', 'The claim is not paid, so there is nothing to recover.');

/** Gives what was paid without GST, less what is recovered or asked for already. */
export const recoverableOf = ({ budgetTracking, recoveries }: Claim): Paise =>
  budgetTracking.payableAmount - (recoveries?.askedPaise ?? 0) - (recoveries?.recoveredPaise ?? 0);

/** An amount that a pending payment will net cannot be repaid or waived as well. */
export function checkIsFree(recovery: Recovery, amountPaise: Paise): Refusal | null {
  const { pendingNettings } = recovery;
  const [outstanding, free] = [outstandingOf(recovery), freeOf(recovery)];
  if (amountPaise > outstanding)
    return conflict('AMOUNT_EXCEEDED', `The dealer owes only ${formatPaise(outstanding)} on this recovery.`);
  if (amountPaise <= free) return null;
  const numbers = firstFew(pendingNettings.map(({ paymentNumber }) => paymentNumber));
  const otherwise = free > 0 ? `, or give an amount of at most ${formatPaise(free)}` : '';
  return conflict(
    'IN_PAYMENT_RUN',
    `Payment ${numbers} is about to net ${formatPaise(totalOf(pendingNettings))} of this recovery. First cancel its run or record its result${otherwise}.`,
  );
}

export function whyCannotRequestRecovery({ claim }: ClaimState, actor: User): Refusal | null {
  const refusal = checkMay(actor, 'recoveries.write', claim.dealer.region) ?? checkIsPaid(claim);
  if (refusal) return refusal;
  if (recoverableOf(claim) === 0)
    return conflict('AMOUNT_EXCEEDED', 'All that was paid for this claim is recovered or asked for already.');
  return (claim.recoveries?.count ?? 0) < LIMITS.recoveriesOfClaim
    ? null
    : conflict('LIMIT_REACHED', `A claim has at most ${LIMITS.recoveriesOfClaim} recoveries.`);
}

type Right = (recovery: Recovery, actor: User) => Refusal | null;

/** Approving and cancelling are about what waits: the recovery, or a waiver of it. */
export const whyCannotApprove: Right = (recovery, actor) => {
  const awaited = awaitedOf(recovery);
  const refusal = checkMay(actor, 'recoveries.approve', recovery.region);
  if (refusal || !awaited) return refusal ?? wrongStatus(recovery);
  if (awaited.by.userId === actor.userId)
    return forbidden('SEPARATION_OF_DUTIES', 'You asked for this, so someone else must approve it.');
  return recovery.waiver && checkIsFree(recovery, recovery.waiver.amountPaise);
};

export const whyCannotCancel: Right = (recovery, actor) => {
  const awaited = awaitedOf(recovery);
  const refusal = checkMay(actor, 'recoveries.write', recovery.region);
  if (refusal || !awaited) return refusal ?? wrongStatus(recovery);
  return recovery.waiver || awaited.by.userId === actor.userId ? null : checkIsNoInitiator(recovery, actor);
};

export const whyCannotRecordRepayment: Right = (recovery, actor) =>
  checkMay(actor, 'recoveries.write', recovery.region) ??
  checkIsNoInitiator(recovery, actor) ??
  checkIsOpen(recovery) ??
  checkHasRoom(recovery);

export const whyCannotVoidRepayment: Right = (recovery, actor) =>
  checkMay(actor, 'recoveries.write', recovery.region) ??
  (standingRepayments(recovery).length > 0
    ? null
    : conflict('WRONG_STATUS', 'The recovery has no repayment.'));

export const whyCannotRequestWaiver: Right = (recovery, actor) =>
  checkMay(actor, 'recoveries.write', recovery.region) ??
  checkIsOpen(recovery) ??
  (recovery.waiver
    ? conflict('WRONG_STATUS', 'A waiver waits for approval already.')
    : checkHasRoom(recovery));

const RIGHTS = {
  approve: whyCannotApprove,
  cancel: whyCannotCancel,
  recordRepayment: whyCannotRecordRepayment,
  voidRepayment: whyCannotVoidRepayment,
  requestWaiver: whyCannotRequestWaiver,
};

export const RECOVERY_ACTIONS = Object.keys(RIGHTS) as (keyof typeof RIGHTS)[];

export const allowedRecoveryActions = (recovery: Recovery, actor: User): typeof RECOVERY_ACTIONS =>
  RECOVERY_ACTIONS.filter((action) => !RIGHTS[action](recovery, actor));

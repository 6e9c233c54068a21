// The commands on a recovery. Each gives the recovery, its claim, the claim's trail entry and the vouchers, which are
// saved together. The claim's budget follows from the claim.
import type { EventType } from '../../../models/vocabulary.ts';
import { dayOf, formatDay, type Day } from '../calendar/days.ts';
import type { Claim } from '../claims/claim.ts';
import { recoveryVoucher } from '../journal/recovery-vouchers.ts';
import type { Voucher } from '../journal/vouchers.ts';
import { formatPaise, type Paise } from '../money.ts';
import { signatureOf } from '../people/user.ts';
import { conflict, invalid, refuse, refuseIf } from '../refusal.ts';
import type { RecoverySums } from '../settlement/documents.ts';
import type { ClaimState } from '../settlement/rights.ts';
import { partiesOf, type SettlementResult } from '../settlement/settlement.ts';
import { foldCase } from '../text.ts';
import { newEvent, type CommandContext, type WorkflowEvent } from '../workflows/event.ts';
import { initiatorIds } from '../workflows/workflow.ts';
import {
  outstandingOf,
  standingRepayments,
  withEntry,
  type Asking,
  type Recovery,
  type RecoveryEntry,
} from './recovery.ts';
import * as rights from './rights.ts';

export interface RecoveryResult extends SettlementResult {
  recovery: Recovery;
  vouchers: Voucher[];
}

export interface RecoveryState extends ClaimState {
  recovery: Recovery;
}

const todayOf = ({ now, calendar }: CommandContext): Day => dayOf(now, calendar.timeZone);

function withSumsAdded(claim: Claim, added: Partial<RecoverySums>): Claim {
  const plus = (field: keyof RecoverySums): number => (claim.recoveries?.[field] ?? 0) + (added[field] ?? 0);
  const recoveries = {
    count: plus('count'),
    askedPaise: plus('askedPaise'),
    recoveredPaise: plus('recoveredPaise'),
  };
  return { ...claim, recoveries };
}

function eventOn(
  { recoveryId, recoveryNumber }: Recovery,
  type: EventType,
  amountPaise: Paise,
  { actor }: CommandContext,
  fields: Partial<WorkflowEvent>,
): WorkflowEvent[] {
  return [
    newEvent(type, actor, {
      ...fields,
      details: { recoveryId, recoveryNumber, amountPaise, ...fields.details },
    }),
  ];
}

/** What is only asked for may never happen, so the dealer learns nothing of it. */
export function requestRecovery(
  state: ClaimState,
  { amount: amountPaise, reason }: { amount: Paise; reason: string },
  context: CommandContext,
): RecoveryResult {
  const { workflow, claim } = state;
  const { requestId, requestNumber } = workflow;
  refuseIf(rights.whyCannotRequestRecovery(state, context.actor));
  const most = rights.recoverableOf(claim);
  if (amountPaise > most)
    refuse(
      conflict(
        'AMOUNT_EXCEEDED',
        `At most ${formatPaise(most)} can be recovered: what was paid without GST, less any earlier recoveries.`,
      ),
    );
  const recovery: Recovery = {
    recoveryId: context.newId(),
    recoveryNumber: `REC-${requestNumber}-${(claim.recoveries?.count ?? 0) + 1}`,
    requestId,
    requestNumber,
    dealerId: claim.dealer.userId,
    region: claim.dealer.region,
    initiatorIds: initiatorIds(workflow),
    status: 'REQUESTED',
    asked: { ...signatureOf(context.actor, context.now), amountPaise, reason },
    approved: null,
    cancelled: null,
    waiver: null,
    entries: [],
    pendingNettings: [],
    version: 0,
  };
  return {
    recovery,
    claim: withSumsAdded(claim, { count: 1, askedPaise: amountPaise }),
    events: eventOn(recovery, 'RECOVERY_REQUESTED', amountPaise, context, {
      remarks: reason,
      staffOnly: true,
    }),
    vouchers: [],
  };
}

/** Adds an entry to the recovery, books it, and tells the dealer. */
function entered(
  state: RecoveryState,
  type: EventType,
  entry: Pick<RecoveryEntry, 'kind' | 'date' | 'amountPaise'> & Partial<RecoveryEntry>,
  context: CommandContext,
): RecoveryResult {
  const { claim, recovery: before } = state;
  const recovery = withEntry(before, { ...entry, recorded: signatureOf(context.actor, context.now) });
  const { date, reference = null, reason = null, amountPaise } = entry;
  return {
    recovery,
    claim,
    events: eventOn(recovery, type, Math.abs(amountPaise), context, {
      remarks: reason,
      details: { date, reference, outstandingPaise: outstandingOf(recovery) },
      informIds: [...partiesOf(state), before.asked.by.userId],
    }),
    vouchers: [recoveryVoucher(recovery, claim)],
  };
}

function approveWaiver(
  state: RecoveryState,
  { amountPaise, reason }: Asking,
  context: CommandContext,
): RecoveryResult {
  const recovery = { ...state.recovery, waiver: null };
  const claim = withSumsAdded(state.claim, { recoveredPaise: -amountPaise });
  const entry = { kind: 'WAIVER', date: todayOf(context), amountPaise: -amountPaise, reason } as const;
  return entered({ ...state, recovery, claim }, 'WAIVER_APPROVED', entry, context);
}

export function approveRecovery(state: RecoveryState, context: CommandContext): RecoveryResult {
  const { waiver, asked } = state.recovery;
  refuseIf(rights.whyCannotApprove(state.recovery, context.actor));
  if (waiver) return approveWaiver(state, waiver, context);
  // The claim's payment may have come back since the recovery was asked for.
  refuseIf(rights.checkIsPaid(state.claim));
  const { amountPaise, reason } = asked;
  const recovery = { ...state.recovery, approved: signatureOf(context.actor, context.now) };
  const claim = withSumsAdded(state.claim, { askedPaise: -amountPaise, recoveredPaise: amountPaise });
  const entry = { kind: 'RECOVERY', date: todayOf(context), amountPaise, reason } as const;
  return entered({ ...state, recovery, claim }, 'RECOVERY_APPROVED', entry, context);
}

export function cancelRecovery(
  { recovery, claim }: RecoveryState,
  reason: string,
  context: CommandContext,
): RecoveryResult {
  refuseIf(rights.whyCannotCancel(recovery, context.actor));
  const { amountPaise, by } = recovery.waiver ?? recovery.asked;
  const type = recovery.waiver ? 'WAIVER_CANCELLED' : 'RECOVERY_CANCELLED';
  const events = eventOn(recovery, type, amountPaise, context, {
    remarks: reason,
    staffOnly: true,
    informIds: [by.userId],
  });
  if (recovery.waiver) return { recovery: { ...recovery, waiver: null }, claim, events, vouchers: [] };
  return {
    recovery: {
      ...recovery,
      status: 'CANCELLED',
      cancelled: { ...signatureOf(context.actor, context.now), reason },
    },
    claim: withSumsAdded(claim, { askedPaise: -amountPaise }),
    events,
    vouchers: [],
  };
}

export interface RepaymentInput {
  date: Day;
  reference: string;
  /** Left out, it is all that the dealer still owes. */
  amount?: Paise;
}

const repaymentWith = (recovery: Recovery, reference: string): RecoveryEntry | undefined =>
  standingRepayments(recovery).find(
    (repayment) => foldCase(repayment.reference ?? '') === foldCase(reference),
  );

export function recordRepayment(
  state: RecoveryState,
  { date, reference, amount = outstandingOf(state.recovery) }: RepaymentInput,
  context: CommandContext,
): RecoveryResult {
  const { recovery, workflow } = state;
  const today = todayOf(context);
  const first = dayOf(workflow.decidedAt ?? workflow.createdAt, context.calendar.timeZone);
  if (date < first || date > today)
    refuse(invalid('date', `must be from ${formatDay(first)}, when the claim was approved, to today`));
  refuseIf(rights.whyCannotRecordRepayment(recovery, context.actor));
  if (repaymentWith(recovery, reference))
    refuse(conflict('DUPLICATE', `A repayment with the reference ${reference} is recorded already.`));
  refuseIf(rights.checkIsFree(recovery, amount));
  return entered(
    state,
    'RECOVERY_REPAID',
    { kind: 'REPAYMENT', date, amountPaise: -amount, reference },
    context,
  );
}

/** Undoes a repayment that was recorded by mistake, or that the bank took back. */
export function voidRepayment(
  state: RecoveryState,
  input: { reference: string; reason: string },
  context: CommandContext,
): RecoveryResult {
  refuseIf(rights.whyCannotVoidRepayment(state.recovery, context.actor));
  const { reference, amountPaise } =
    repaymentWith(state.recovery, input.reference) ??
    refuse(invalid('reference', 'is not that of a repayment of this recovery'));
  const entry = { date: todayOf(context), amountPaise: -amountPaise, reference, reason: input.reason };
  return entered(state, 'REPAYMENT_VOIDED', { ...entry, kind: 'REPAYMENT_VOIDED' }, context);
}

/** A waiver lets the dealer keep money, so it takes two people as well. */
export function requestWaiver(
  { recovery, claim }: RecoveryState,
  { reason, amount: amountPaise = outstandingOf(recovery) }: { reason: string; amount?: Paise },
  context: CommandContext,
): RecoveryResult {
  refuseIf(
    rights.whyCannotRequestWaiver(recovery, context.actor) ?? rights.checkIsFree(recovery, amountPaise),
  );
  return {
    recovery: { ...recovery, waiver: { ...signatureOf(context.actor, context.now), amountPaise, reason } },
    claim,
    events: eventOn(recovery, 'WAIVER_REQUESTED', amountPaise, context, { remarks: reason, staffOnly: true }),
    vouchers: [],
  };
}

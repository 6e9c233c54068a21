// A command on a recovery is a command on its claim, so the trail, the change feed and the budget follow as for any other.
import { auditChange } from '../../domain/audit-log/audit-entry.ts';
import { formatDay } from '../../domain/calendar/days.ts';
import { bookingDayOf, lateBookingWarnings } from '../../domain/journal/booking-day.ts';
import { formatPaise, toRupees, type Paise } from '../../domain/money.ts';
import * as rules from '../../domain/recoveries/commands.ts';
import type { RecoveryResult, RecoveryState } from '../../domain/recoveries/commands.ts';
import { awaitedOf, outstandingOf, type Recovery } from '../../domain/recoveries/recovery.ts';
import { whyCannotApprove } from '../../domain/recoveries/rights.ts';
import type { ClaimRequest } from '../../domain/requests/request.ts';
import { firstFew } from '../../domain/warnings.ts';
import type { CommandContext } from '../../domain/workflows/event.ts';
import type { Tx } from '../../store/database/db.ts';
import { addVouchers } from '../../store/journal/vouchers.ts';
import { pendingPaymentsTo } from '../../store/payments/payments.ts';
import { activeHolders } from '../../store/people/users.ts';
import { readClosedThrough } from '../../store/periods/history.ts';
import { nextVersionOf, saveRecovery } from '../../store/recoveries/recoveries.ts';
import { audit } from '../audit-log/audit-log.ts';
import type { Call } from '../context.ts';
import { assertUnchanged, EDITABLE } from '../editions.ts';
import { notifyAll } from '../messages/notify.ts';
import { runCommandFor } from '../requests/command.ts';
import { asClaim, type RequestView } from '../requests/view.ts';
import { visibleRecovery, type RecoveryView } from './find.ts';

type Decided = RecoveryResult & { before: Recovery | null; warnings?: string[] };

async function tellApprovers(call: Call, { recovery, claim }: Decided, session: Tx): Promise<void> {
  const { recoveryId, recoveryNumber, waiver, asked } = recovery;
  const { by, amountPaise } = waiver ?? asked;
  const deed = waiver
    ? `waive ${formatPaise(amountPaise)} owed by`
    : `recover ${formatPaise(amountPaise)} from`;
  const notice = {
    type: 'RECOVERY_AWAITS_APPROVAL',
    recoveryId,
    title: `Recovery ${recoveryNumber}`,
    message: `${by.displayName} asks to ${deed} ${claim.dealer.name}. It now waits for approval.`,
  } as const;
  const holders = await activeHolders(call.db, ['recoveries.approve'], session);
  const approvers = holders.filter((user) => !whyCannotApprove(recovery, user));
  await notifyAll(call, approvers, notice, session);
}

const auditedFactsOf = (recovery: Recovery): object => ({
  status: recovery.status,
  amount: toRupees(recovery.asked.amountPaise),
  outstanding: toRupees(outstandingOf(recovery)),
  waiverAsked: recovery.waiver && toRupees(recovery.waiver.amountPaise),
});

async function save(call: Call, decided: Decided, session: Tx): Promise<void> {
  const { before, recovery, vouchers, events } = decided;
  const { recoveryId, recoveryNumber } = recovery;
  await saveRecovery(call.db, recovery, session);
  await addVouchers(call.db, vouchers, session);
  const said = { reason: events[0]?.remarks, reference: events[0]?.details.reference };
  const named = { subject: 'RECOVERY', subjectId: recoveryId, label: recoveryNumber } as const;
  await audit(
    call,
    auditChange(named, before && auditedFactsOf(before), { ...auditedFactsOf(recovery), ...said }),
    session,
  );
  if (awaitedOf(recovery) && !(before && awaitedOf(before))) await tellApprovers(call, decided, session);
}

const closedBudgetWarnings = ({ outlook }: RequestView, { events }: Decided): string[] =>
  outlook?.budget.isClosed && events.some(({ type }) => type === 'RECOVERY_APPROVED')
    ? [
        `Budget ${outlook.budget.budgetCode} is closed, so the money goes to the open budget above it, or lapses.`,
      ]
    : [];

function runOnClaim(
  call: Call,
  requestId: string,
  decide: (request: ClaimRequest, context: CommandContext) => Decided | Promise<Decided>,
): Promise<RecoveryView> {
  // A command can be decided several times. Its answer is made from the latest decision.
  let latest: Decided;
  return runCommandFor(
    call,
    { requestId, claimsOnly: true },
    async (request, context) => {
      const decided = (latest = await decide(asClaim(request), context));
      const { claim, events } = decided;
      return {
        request: { ...request, claim },
        events,
        extraWrites: (session) => save(call, decided, session),
      };
    },
    (view) => ({
      ...nextVersionOf(latest.recovery),
      dealer: latest.claim.dealer,
      warnings: [...(latest.warnings ?? []), ...closedBudgetWarnings(view, latest)],
    }),
  );
}

export const requestRecovery = (
  call: Call,
  requestId: string,
  input: { amount: Paise; reason: string },
): Promise<RecoveryView> =>
  runOnClaim(call, requestId, (request, context) => ({
    ...rules.requestRecovery(request, input, context),
    before: null,
  }));

/** `If-Match` is about the recovery here, and not about its claim. */
async function runOnRecovery(
  call: Call,
  recoveryId: string,
  decide: (
    state: RecoveryState,
    context: CommandContext,
  ) => Omit<Decided, 'before'> | Promise<Omit<Decided, 'before'>>,
): Promise<RecoveryView> {
  const { requestId } = await visibleRecovery(call, recoveryId);
  return runOnClaim({ ...call, editions: undefined }, requestId, async (request, context) => {
    const recovery = await visibleRecovery(call, recoveryId);
    assertUnchanged(call, EDITABLE.recovery, recovery);
    return { ...(await decide({ ...request, recovery }, context)), before: recovery };
  });
}

/** A payment nets what is owed when its run is made, so one that exists already goes out in full. */
async function unnettedWarnings({ db }: Call, { dealerId }: Recovery): Promise<string[]> {
  const numbers = (await pendingPaymentsTo(db, dealerId)).map(({ paymentNumber }) => paymentNumber);
  return numbers.length === 0
    ? []
    : [
        `Payment ${firstFew(numbers)} was prepared earlier, and does not net this. If its run is still a draft, cancel that and make it again.`,
      ];
}

export const approveRecovery = (call: Call, recoveryId: string): Promise<RecoveryView> =>
  runOnRecovery(call, recoveryId, async (state, context) => ({
    ...rules.approveRecovery(state, context),
    warnings: state.recovery.waiver ? [] : await unnettedWarnings(call, state.recovery),
  }));

export const recordRepayment = (
  call: Call,
  recoveryId: string,
  input: rules.RepaymentInput,
): Promise<RecoveryView> =>
  runOnRecovery(call, recoveryId, async (state, context) => {
    const bookedOn = bookingDayOf(input.date, await readClosedThrough(call.db));
    const result = rules.recordRepayment(state, input, context);
    const earliest = result.vouchers[0]?.bookedOn ?? bookedOn;
    const warnings =
      earliest > bookedOn
        ? [
            `This repayment is dated before the recovery's approval, so it is booked with that on ${formatDay(earliest)}.`,
          ]
        : lateBookingWarnings('this repayment', input.date, bookedOn);
    return { ...result, warnings };
  });

const withInput =
  <Input>(command: (state: RecoveryState, input: Input, context: CommandContext) => RecoveryResult) =>
  (call: Call, recoveryId: string, input: Input): Promise<RecoveryView> =>
    runOnRecovery(call, recoveryId, (state, context) => command(state, input, context));

export const cancelRecovery = withInput(rules.cancelRecovery);
export const voidRepayment = withInput(rules.voidRepayment);
export const requestWaiver = withInput(rules.requestWaiver);

import { RECOVERY_ENTRY_KINDS, RECOVERY_STATUSES } from '../../../models/vocabulary.ts';
import { can } from '../../domain/access/permissions.ts';
import { dayOf } from '../../domain/calendar/days.ts';
import { toRupees } from '../../domain/money.ts';
import {
  awaitedOf,
  describeRecoveryEntry,
  loweredBy,
  outstandingOf,
  standingRepayments,
  type RecoveryEntry,
} from '../../domain/recoveries/recovery.ts';
import {
  allowedRecoveryActions,
  RECOVERY_ACTIONS,
  whyCannotApprove,
} from '../../domain/recoveries/rights.ts';
import { date, money } from '../../files/output/cells.ts';
import type { Table } from '../../files/output/write-table.ts';
import { described, list, nullable, object, oneOf, type ObjectOf } from '../../platform/shapes/shape.ts';
import type { Call } from '../../services/context.ts';
import { EDITABLE } from '../../services/editions.ts';
import type { RecoveryView } from '../../services/recoveries/find.ts';
import { etagField, etagOf } from '../routing/replies.ts';
import { amount, instant, person, pickFields, string, view } from '../routing/views.ts';

export const recoveryNames = {
  recoveryId: string,
  recoveryNumber: string,
  requestId: string,
  requestNumber: string,
};

export const recoveryEntryFields = {
  kind: oneOf(RECOVERY_ENTRY_KINDS),
  date: string,
  amount: described(amount, 'Negative where the dealer owes less after it'),
  reference: described(nullable(string), "A repayment's reference, or a payment's number"),
  paymentId: nullable(string),
  note: string,
};

export const presentRecoveryEntry = (entry: RecoveryEntry): ObjectOf<typeof recoveryEntryFields> => ({
  kind: entry.kind,
  date: entry.date,
  amount: toRupees(entry.amountPaise),
  reference: entry.reference,
  paymentId: entry.paymentId,
  note: describeRecoveryEntry(entry),
});

const nettedOf = (recovery: RecoveryView): number => loweredBy(recovery, 'NETTING', 'NETTING_UNDONE');
const repaidOf = (recovery: RecoveryView): number => loweredBy(recovery, 'REPAYMENT', 'REPAYMENT_VOIDED');

const recoveryShape = object({
  ...recoveryNames,
  dealerCode: string,
  dealerName: string,
  status: described(
    oneOf(RECOVERY_STATUSES),
    'From its approval it is OPEN, and CLOSED while nothing is outstanding',
  ),
  amount: described(amount, 'Without GST'),
  reason: string,
  requestedBy: person,
  requestedAt: instant,
  approvedBy: nullable(person),
  approvedAt: nullable(instant),
  cancelledBy: nullable(person),
  cancelledAt: nullable(instant),
  cancelReason: nullable(string),
  nettedAmount: amount,
  repaidAmount: amount,
  waivedAmount: amount,
  outstandingAmount: described(amount, 'What the dealer still owes, with what pending payments will net'),
  pendingNettings: described(
    list(object({ paymentId: string, paymentNumber: string, amount })),
    'What pending payments will net. It is empty for a dealer',
  ),
  repayments: described(list(object(recoveryEntryFields)), 'Those that are not voided'),
  waiver: described(
    nullable(object({ amount, reason: string, requestedBy: person, requestedAt: instant })),
    'Set while a waiver waits for approval. It is null for a dealer',
  ),
  entries: list(object({ ...recoveryEntryFields, recordedBy: nullable(person) })),
  allowedActions: list(oneOf(RECOVERY_ACTIONS)),
  whyNotApprove: described(nullable(string), 'For those who approve, while something waits: why you may not'),
  etag: etagField,
});

export const recoveryView = view(
  'Recovery',
  recoveryShape,
  (recovery: RecoveryView, { actor }: Call) => {
    const { dealer, status, asked, approved, cancelled, waiver, entries, pendingNettings } = recovery;
    const isApprover = awaitedOf(recovery) !== null && can(actor, 'recoveries.approve');
    return {
      ...pickFields(recoveryNames, recovery),
      dealerCode: dealer.code,
      dealerName: dealer.name,
      status,
      amount: toRupees(asked.amountPaise),
      reason: asked.reason,
      requestedBy: asked.by,
      requestedAt: asked.at,
      approvedBy: approved?.by ?? null,
      approvedAt: approved?.at ?? null,
      cancelledBy: cancelled?.by ?? null,
      cancelledAt: cancelled?.at ?? null,
      cancelReason: cancelled?.reason ?? null,
      nettedAmount: toRupees(nettedOf(recovery)),
      repaidAmount: toRupees(repaidOf(recovery)),
      waivedAmount: toRupees(loweredBy(recovery, 'WAIVER')),
      outstandingAmount: toRupees(outstandingOf(recovery)),
      pendingNettings: pendingNettings.map(({ amountPaise, ...names }) => ({
        ...names,
        amount: toRupees(amountPaise),
      })),
      repayments: standingRepayments(recovery).map(presentRecoveryEntry),
      waiver: waiver && {
        amount: toRupees(waiver.amountPaise),
        reason: waiver.reason,
        requestedBy: waiver.by,
        requestedAt: waiver.at,
      },
      entries: entries.map((entry) => ({
        ...presentRecoveryEntry(entry),
        recordedBy: entry.recorded?.by ?? null,
      })),
      allowedActions: allowedRecoveryActions(recovery, actor),
      whyNotApprove: isApprover ? (whyCannotApprove(recovery, actor)?.message ?? null) : null,
      etag: etagOf(EDITABLE.recovery.editionOf(recovery)),
    };
  },
  EDITABLE.recovery.editionOf,
);

export const recoveryColumns = ({ config }: Call): Table<RecoveryView>['columns'] => ({
  recoveryNumber: (row) => row.recoveryNumber,
  requestNumber: (row) => row.requestNumber,
  dealerCode: (row) => row.dealer.code,
  dealerName: (row) => row.dealer.name,
  status: (row) => row.status,
  requestedOn: ({ asked }) => date(dayOf(asked.at, config.TIME_ZONE)),
  requestedBy: ({ asked }) => asked.by.displayName,
  approvedOn: ({ approved }) => date(approved && dayOf(approved.at, config.TIME_ZONE)),
  approvedBy: ({ approved }) => approved?.by.displayName,
  amount: ({ asked }) => money(asked.amountPaise),
  nettedAmount: (row) => money(nettedOf(row)),
  repaidAmount: (row) => money(repaidOf(row)),
  waivedAmount: (row) => money(loweredBy(row, 'WAIVER')),
  outstandingAmount: (row) => money(outstandingOf(row)),
  reason: ({ asked }) => asked.reason,
});

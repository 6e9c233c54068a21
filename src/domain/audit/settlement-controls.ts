// Checks how a claim was invoiced and paid, against what its trail says had happened before.
import type { Check, Entry } from './evidence.ts';
import type { History } from './history.ts';

/** Marks a breach of one of the rules that data format 5 brought. */
const ofFormat5 = (format = 0): { predatesRule: boolean } => ({ predatesRule: format < 5 });

export const payablePaise = ({ isPayable, counted, shareOf }: History): number =>
  isPayable ? shareOf(counted.EXPENSES) : 0;

function settlerChecks(
  history: History,
  userId: string,
  initiatorIds: string[],
  format: number | undefined,
): Check[] {
  const { passerIds, voterIds, failures, dealerId, invoiceRecorderId } = history;
  const hasAnother = (userIds: Set<string>): boolean => [...userIds].some((id) => id !== userId);
  return [
    hasAnother(passerIds)
      ? passerIds.has(userId) &&
        !hasAnother(voterIds) && [
          2,
          'it was settled by someone who passed its expenses, and no other employee had voted on them',
          ofFormat5(format),
        ]
      : [2, 'it was settled by the only person who passed its expenses'],
    [...initiatorIds, dealerId, invoiceRecorderId].includes(userId) && [
      2,
      'it was settled by someone who asked for the money or billed it',
    ],
    failures.some(({ reporterId, wasPaid }) => wasPaid && reporterId === userId) && [
      2,
      'it was paid, and then settled again by the one who reported that payment as failed',
      ofFormat5(format),
    ],
  ];
}

const overrunSkipperIds = ({ levels, counted }: History): string[] =>
  counted.EXPENSES > counted.PROPOSAL
    ? [...levels.values()].flatMap(({ isFromRule, skippedById }) => (isFromRule ? (skippedById ?? []) : []))
    : [];

function creditNoteChecks(history: History, { actor, format }: Entry): Check[] {
  const userId = actor?.userId ?? '';
  return [
    ...settlerChecks(history, userId, history.initiatorIds, format),
    overrunSkipperIds(history).includes(userId) && [
      4,
      'it was settled by hand by the one who skipped the approval of its overrun',
      ofFormat5(format),
    ],
    history.failures.some(({ reporterId, wasPaid }) => !wasPaid && reporterId === userId) && [
      2,
      'it was settled by hand by the one who reported its payment as failed',
      ofFormat5(format),
    ],
  ];
}

/** A run may take such a claim only if it is made to pay flagged claims, and then names the flag to its approver. */
function flagChecks(history: History, { details, format }: Entry): Check[] {
  const { overriddenFlags = [] } = details as { overriddenFlags?: string[] };
  const { failures, bypassesProgramme } = history;
  const skipsOverrun = overrunSkipperIds(history).length > 0;
  const unnamed = (flag: string, control: 2 | 4, what: string): Check =>
    !overriddenFlags.includes(flag) && [
      control,
      `a run took it without saying that ${what}`,
      ofFormat5(format),
    ];
  return [
    skipsOverrun && unnamed('OVERRUN_SKIPPED', 4, 'the approval of its overrun was skipped'),
    bypassesProgramme && unnamed('OUTSIDE_PROGRAMME', 4, "it draws on a programme's money without its rules"),
    failures.some(({ wasPaid }) => wasPaid) && unnamed('PAID_BEFORE', 2, 'it had been paid before'),
  ];
}

function invoiceChecks(history: History, { details }: Entry): Check[] {
  if (history.isPaid) return [[5, 'it was invoiced although it had been paid']];
  const { taxableValuePaise = payablePaise(history) } = details as { taxableValuePaise?: number };
  return [
    (!history.isPayable || taxableValuePaise !== payablePaise(history)) && [
      4,
      'the invoice is not for the approved amount',
    ],
  ];
}

export function settlementChecks(history: History, entry: Entry): Check[] {
  const { type, actor, details } = entry;
  if (type === 'INVOICE_RECORDED') return invoiceChecks(history, entry);
  if (type === 'CREDIT_NOTE_RECORDED' && !('paymentId' in details)) return creditNoteChecks(history, entry);
  if (type === 'PAYMENT_PREPARED') return flagChecks(history, entry);
  if (type !== 'PAYMENT_APPROVED') return [];
  // A run's approval is written to its claims some time after it was given. The approver may have become a claim's
  // initiator in between, or the service may have been upgraded. So this judges by the time when the run was made.
  const { run } = history;
  return [
    ...settlerChecks(history, actor?.userId ?? '', run?.initiatorIds ?? [], run?.format),
    actor?.userId === run?.makerId && [2, 'its payment run was approved by the one who made it'],
  ];
}

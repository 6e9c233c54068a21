import type { FlagType } from '../../../models/vocabulary.ts';
import { dayOf, formatDay } from '../calendar/days.ts';
import { countedPaise, type Line } from '../forms/form.ts';
import { formatPaise } from '../money.ts';
import { CAUTION_DAYS } from '../payments/payee.ts';
import { isStaff } from '../people/user.ts';
import { claimDeadline } from '../programmes/rules.ts';
import { receiptFlags, type ReceiptContext } from '../receipts/flags.ts';
import type { ClaimRequest } from '../requests/request.ts';
import { returnedPayments } from '../settlement/documents.ts';
import { foldCase, searchWordsOf } from '../text.ts';
import { wasDecidedElsewhere } from '../workflows/workflow.ts';
import { settlementStateOf } from './claim.ts';
import { duplicateFlags, type DuplicateContext } from './duplicates.ts';
import { newFlag, type Flag } from './flag.ts';
import { isUnreviewed, levelsPassedByOne, skippedOverrunLevels } from './reviews.ts';

export interface FlagContext extends DuplicateContext, ReceiptContext {
  isDealerActive: boolean;
  isPayeeNew: boolean;
  now: Date;
}

function reviewFlags({ workflow, claim }: ClaimRequest): Flag[] {
  const pair = levelsPassedByOne(workflow);
  const names = pair?.map(({ levelName }) => `"${levelName}"`).join(' and ');
  return [
    ...(names ? [newFlag('SINGLE_APPROVER', `One person passed ${names}, which were meant for two.`)] : []),
    ...(isUnreviewed(workflow) ? [newFlag('UNREVIEWED', 'Every review of the expenses was skipped.')] : []),
    ...(skippedOverrunLevels(workflow, claim).length > 0
      ? [newFlag('OVERRUN_SKIPPED', 'The approval of its overrun was skipped, so nobody has accepted that.')]
      : []),
  ];
}

/** Puts a space around each word, so that only whole words match. */
const wordsOf = (text: string): string => ` ${searchWordsOf(text).join(' ')} `;

/**
 * Flags an expense that looks like a cost item which was declined in the proposal: its description contains that
 * item's, or it is in a category in which every item was declined.
 */
function declinedFlags({ forms }: ClaimRequest): Flag[] {
  const items = (forms.PROPOSAL?.lines ?? []).map((line) => ({
    line,
    words: wordsOf(line.description),
    category: line.category && foldCase(line.category),
    isDeclined: line.isApproved === false || (line.approvedPaise === 0 && line.amountPaise > 0),
  }));
  const declined = items.filter(({ isDeclined }) => isDeclined);
  const kept = items.filter(({ isDeclined }) => !isDeclined);
  const expenses = declined.length === 0 ? [] : (forms.COMPLETION?.lines ?? []);
  return expenses.flatMap((expense) => {
    const words = wordsOf(expense.description);
    const category = foldCase(expense.category ?? '');
    if (countedPaise(expense) === 0 || kept.some((item) => item.words === words)) return [];
    const isCategoryKept = kept.some((item) => item.category === category);
    const match = declined.find(
      (item) => words.includes(item.words) || (item.category === category && !isCategoryKept),
    );
    return match
      ? newFlag('DECLINED_IN_PROPOSAL', `"${match.line.description}" was declined in the proposal.`, expense)
      : [];
  });
}

/** A date is judged by the day on which it was entered, so the flag does not go away by waiting. */
function futureDateFlags(
  { workflow, claim: { invoice }, forms }: ClaimRequest,
  { zone, now }: FlagContext,
): Flag[] {
  // An imported claim does not say when its expenses were entered.
  const enteredAt = wasDecidedElsewhere(workflow) ? now : forms.COMPLETION?.submittedAt;
  const enteredOn = dayOf(enteredAt ?? now, zone);
  const expenses = (forms.COMPLETION?.lines ?? [])
    .filter((line) => line.date !== null && line.date > enteredOn && countedPaise(line) > 0)
    .map((line) =>
      newFlag('FUTURE_DATE', `"${line.description}" is dated after the day it was entered.`, line),
    );
  return invoice && invoice.invoiceDate > dayOf(invoice.recordedAt, zone)
    ? [...expenses, newFlag('FUTURE_DATE', 'The invoice is dated after the day it was recorded.')]
    : expenses;
}

function lateFlags(
  { claim: { programme, activityDate: givenDate }, forms }: ClaimRequest,
  { zone }: FlagContext,
): Flag[] {
  if (!programme?.firstReportedAt) return [];
  const reportedOn = dayOf(programme.firstReportedAt, zone);
  // Ignore an activity date that lies after the report, or a dealer could put the deadline off by giving one.
  const activityDate = givenDate !== null && givenDate <= reportedOn ? givenDate : null;
  const flagIfLate = (what: string, line?: Line): Flag[] => {
    const deadline = claimDeadline(programme, activityDate, line?.date ?? null);
    return deadline !== null && reportedOn > deadline
      ? [
          newFlag(
            'LATE',
            `${what} on ${formatDay(reportedOn)}, after the deadline of ${formatDay(deadline)}.`,
            line,
          ),
        ]
      : [];
  };
  if (activityDate !== null) return flagIfLate('The expenses were reported');
  const expenses = forms.COMPLETION?.lines.filter((line) => countedPaise(line) > 0) ?? [];
  return expenses.flatMap((line) => flagIfLate(`"${line.description}" was reported`, line));
}

export function flagsOf(request: ClaimRequest, context: FlagContext): Flag[] {
  const { claim } = request;
  const { invoice, budgetTracking } = claim;
  const flagIf = (holds: boolean, type: FlagType, message: string): Flag[] =>
    holds ? [newFlag(type, message)] : [];
  return [
    ...duplicateFlags(request, context),
    ...receiptFlags(request, context),
    ...flagIf(
      budgetTracking.variance < 0,
      'OVER_BUDGET',
      `Expenses exceed the approved budget by ${formatPaise(-budgetTracking.variance)}.`,
    ),
    ...reviewFlags(request),
    ...flagIf(
      claim.bypassedProgrammeCode !== null,
      'OUTSIDE_PROGRAMME',
      `It draws on the money of the programme ${claim.bypassedProgrammeCode ?? ''}, without that programme's share, cap and reviewers.`,
    ),
    ...returnedPayments(claim).map(({ paymentNumber, reportedBy }) =>
      newFlag(
        'PAID_BEFORE',
        !isStaff(context.reader)
          ? `The bank returned an earlier payment of this claim, ${paymentNumber}.`
          : `It was paid once, by ${paymentNumber}, which ${reportedBy.displayName} then reported as failed. Check with the bank that the money came back.`,
      ),
    ),
    ...declinedFlags(request),
    ...futureDateFlags(request, context),
    ...lateFlags(request, context),
    ...flagIf(
      invoice !== null && invoice.dealerGstin === null && invoice.cgstPaise + invoice.igstPaise > 0,
      'NO_GSTIN',
      'The invoice charges GST, but the dealer has no GSTIN.',
    ),
    ...flagIf(
      !context.isDealerActive && settlementStateOf(claim) !== 'SETTLED',
      'DEALER_INACTIVE',
      'The dealer has been deactivated.',
    ),
    ...flagIf(
      context.isPayeeNew,
      'BANK_CHANGED',
      `The dealer's bank account was replaced in the last ${CAUTION_DAYS} days.`,
    ),
  ];
}

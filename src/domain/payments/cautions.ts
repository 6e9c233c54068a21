// A caution is something that whoever approves a run, or sends its file to the bank, should know about one payment.
// Cautions are worked out from today's records, so they also show what has changed since the run was made.
import { fileCautions, type FileFacts } from '../banks/rows.ts';
import { formatDay, type Day } from '../calendar/days.ts';
import type { Flag } from '../claims/flag.ts';
import { skippedReviews, takenOverLevels } from '../claims/reviews.ts';
import { groupBy, unique } from '../lists.ts';
import { formatPaise } from '../money.ts';
import type { User } from '../people/user.ts';
import { recoveryCautions } from '../recoveries/cautions.ts';
import type { Recovery } from '../recoveries/recovery.ts';
import type { ClaimState } from '../settlement/rights.ts';
import { firstFew } from '../warnings.ts';
import { wasDecidedElsewhere } from '../workflows/workflow.ts';
import { describeHold, type DealerHold } from './dealer-hold.ts';
import { holdingFlags } from './holds.ts';
import {
  CAUTION_DAYS,
  enteringOf,
  isRecent,
  isReplacedBy,
  isSameAccount,
  lastDigitsOf,
  panIn,
  type BankAccount,
  type Payee,
} from './payee.ts';
import { invoicesAfter, type Payment } from './payment.ts';
import { otherAccountWarnings, sharedReferenceWarnings } from './results.ts';

interface DealerFacts {
  dealer: User;
  payee: Payee | undefined;
}

export interface CautionFacts extends DealerFacts {
  /** Dealers that may have the payment's account too. */
  otherDealers: DealerFacts[];
  /** The dealer's bank payments that have a result, oldest first. */
  earlierPayments: Pick<Payment, 'paymentNumber' | 'status' | 'account' | 'failureReason'>[];
  /** How the bank file will be written, if the company has a usual layout. */
  bankFile?: FileFacts;
  addressChangedAt: Date | undefined;
  dealerHold?: DealerHold;
  /** The dealer's recoveries. They are needed only before the payment's approval. */
  recoveries?: Recovery[];
  /** The payment's claims. They are needed only before its approval. */
  claims: (ClaimState & { flags: Flag[] })[];
  /** What the GST returns say against an invoice, by the id of its claim. */
  gstCautions?: Map<string, string>;
  /** Payments that may have this one's bank reference too. */
  sameReference: Payment[];
  now: Date;
  today: Day;
}

type Caution = string | false | undefined;

/** Says that a payment will go to an account that its dealer no longer has. Gives null if it will not. */
export function earlierAccountWarning(
  { paymentNumber, dealer, account, netPaise, isApproved }: Payment,
  present: BankAccount | null | undefined,
): string | null {
  if (!account || !isReplacedBy(account, present)) return null;
  const remedy = isApproved ? 'report it as failed, unless the bank has it already' : 'cancel its run';
  return `The account of ${dealer.code} has been ${present ? 'replaced' : 'removed'}, but payment ${paymentNumber} of ${formatPaise(netPaise)} still goes to the earlier one, ending in ${lastDigitsOf(account)}. To stop that, ${remedy}.`;
}

/** The PAN in a GSTIN comes first, because whoever enters an account can also type any PAN beside it. */
const businessOf = ({ dealer, payee }: DealerFacts): string =>
  panIn(dealer.gstin) ?? payee?.pan ?? dealer.userId;

function enteringCaution(payee: Payee, now: Date): Caution {
  const { by, at, isFromFile } = enteringOf(payee);
  const who = [isFromFile && 'a dealer file', by?.displayName].filter(Boolean).join(' from ');
  return isRecent(at, now) && `The account was entered in the last ${CAUTION_DAYS} days, by ${who}.`;
}

function accountCautions({ account, isApproved }: Payment, facts: CautionFacts): Caution[] {
  const { payee, otherDealers, earlierPayments, addressChangedAt, now } = facts;
  if (!account) return [];
  const sharers = otherDealers
    .filter(
      (other) => isSameAccount(account, other.payee?.account) && businessOf(other) !== businessOf(facts),
    )
    .map(({ dealer }) => `${dealer.dealerCode ?? ''} (${dealer.displayName})`);
  const last = earlierPayments.findLast((earlier) => isSameAccount(account, earlier.account));
  return [
    isReplacedBy(account, payee?.account)
      ? `The account has been ${payee?.account === null ? 'removed' : 'replaced'} since this run was made. This pays the earlier one.`
      : !isApproved && payee && enteringCaution(payee, now),
    sharers.length > 0 && `Another business has the same account: ${firstFew(sharers)}.`,
    last?.status === 'FAILED' &&
      `The last payment to this account, ${last.paymentNumber}, failed.${last.failureReason ? ` The reason was “${last.failureReason}”.` : ''}`,
    isRecent(addressChangedAt, now) &&
      `The dealer's e-mail address changed in the last ${CAUTION_DAYS} days, so a notice about its account may have gone to someone else.`,
  ];
}

function importCaution({ workflow, claim }: ClaimState): Caution {
  const importer = claim.importedBy?.displayName ?? 'An operator';
  if (wasDecidedElsewhere(workflow)) {
    const overrun = claim.budgetTracking.variance < 0 ? ', with expenses above its approved budget' : '';
    return `${importer} imported it as approved${overrun}. Nobody has reviewed it here.`;
  }
  return (
    workflow.approvalLevels.some(({ isImported, status }) => isImported && status === 'SKIPPED') &&
    `${importer} imported it with its proposal approved. Nobody has reviewed that here.`
  );
}

/** Gives the ways in which a claim became payable other than by the votes that its template asks for. */
const historyCautions = ({ workflow, claim }: ClaimState): Caution[] => [
  importCaution({ workflow, claim }),
  ...skippedReviews(workflow).map(({ levelName }) => `"${levelName}" was skipped.`),
  ...takenOverLevels(workflow).map(
    ({ levelName }) => `"${levelName}" was reassigned or handed over to the one who approved it.`,
  ),
  ...(claim.failedPayments ?? []).map(
    ({ paymentNumber, wasPaid, reportedBy }) =>
      !wasPaid && `${reportedBy.displayName} reported its earlier payment ${paymentNumber} as failed.`,
  ),
  ...claim.voided.map(
    ({ creditNote, voidedBy }) =>
      creditNote !== null &&
      `It was settled once, by the credit note ${creditNote.creditNoteNumber}, which ${voidedBy.displayName} voided.`,
  ),
];

const flagCaution = ({ message }: Pick<Flag, 'message'>): string => `Flagged. ${message}`;

/** A caution that holds for several claims is given once, after their numbers. */
function claimCautions(payment: Payment, { claims, gstCautions }: CautionFacts): string[] {
  const about = (requestNumber: string, cautions: Caution[]): [string, string][] =>
    cautions.flatMap((caution) => (caution ? [[caution, requestNumber]] : []));
  const all = [
    ...payment.invoices.flatMap(({ requestNumber, overriddenFlags = [] }) =>
      about(requestNumber, overriddenFlags.map(flagCaution)),
    ),
    ...invoicesAfter(payment.date, payment).flatMap(({ requestNumber, invoiceDate }) =>
      about(requestNumber, [
        `The payment is dated ${formatDay(payment.date)}, before the invoice of ${formatDay(invoiceDate)}.`,
      ]),
    ),
    ...payment.invoices.flatMap(({ requestId, requestNumber }) =>
      about(requestNumber, [gstCautions?.get(requestId)]),
    ),
    ...claims.flatMap(({ flags, ...state }) =>
      about(state.workflow.requestNumber, [
        ...holdingFlags(flags, payment.method).map(flagCaution),
        ...historyCautions(state),
      ]),
    ),
  ];
  return [...groupBy(all, ([caution]) => caution)].map(
    ([caution, own]) => `${firstFew(unique(own.map(([, requestNumber]) => requestNumber)))}: ${caution}`,
  );
}

/** These were warnings when the bank's result was reported, and stay in sight for whoever opens the payment later. */
const resultCautions = (payment: Payment, { sameReference, today }: CautionFacts): Caution[] => [
  ...sharedReferenceWarnings([payment], sameReference),
  ...otherAccountWarnings(payment, payment.otherAccountEnding),
  payment.method === 'BANK' &&
    payment.date > today &&
    `It counts as paid, although its date, ${formatDay(payment.date)}, is still to come.`,
];

const holdCaution = ({ wasHeld }: Payment, { dealerHold }: CautionFacts): Caution =>
  dealerHold
    ? `Bank files now leave this payment out. ${describeHold(dealerHold)}`
    : wasHeld && 'The dealer was on hold for a time, so a bank file may have left this payment out.';

/** Once a payment is paid, its dealer's present details no longer matter. A failed one has no cautions. */
export function cautionsFor(payment: Payment, facts: CautionFacts): string[] {
  if (payment.status === 'FAILED') return [];
  const aboutDealer = [
    holdCaution(payment, facts),
    !facts.dealer.isActive && 'The dealer has been deactivated.',
    ...recoveryCautions(payment, facts.recoveries ?? [], facts.now),
    ...accountCautions(payment, facts),
    ...(payment.account ? fileCautions(payment, facts.bankFile) : []),
  ];
  return [
    ...(payment.status === 'PENDING' ? aboutDealer : resultCautions(payment, facts)),
    ...claimCautions(payment, facts),
  ].filter((caution) => typeof caution === 'string');
}

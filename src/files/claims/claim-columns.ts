import { LIMITS } from '../../domain/limits.ts';
import type { Paise } from '../../domain/money.ts';
import { code, text } from '../../platform/shapes/fields.ts';
import { asEmail } from '../people/people-file.ts';
import {
  amountColumn,
  asCode,
  asOneOf,
  asText,
  column,
  emptyIf,
  required,
  type Column,
  type Columns,
} from '../tables/columns.ts';
import { asDate } from '../tables/date-column.ts';
import type { DateOrder } from '../tables/written-date.ts';
import { requestNumber } from './claim-entries.ts';

/** The fields that belong to a whole claim. Its rows may repeat them or leave them blank. */
export interface ClaimFields {
  requestNumber: string;
  createdAt: string;
  dealerCode: string;
  initiatorEmail: string;
  activityType: string;
  status: keyof typeof STATUSES;
  title?: string;
  closedAt?: string;
  settled?: 'yes' | 'no';
  departmentLeadEmail?: string;
  budgetCode?: string;
  /** Says only that the row names a payment. It is read to check the status, and is not kept. */
  paymentReference?: 'given';
}

export interface LineFields {
  description?: string;
  category?: string;
  billNumber?: string;
  proposedAmount?: Paise;
  approvedAmount?: Paise;
  actualAmount?: Paise;
}

const STATUSES = {
  PAID: /paid|settled|reimbursed|approved(and)?paid|paymentdone|(cn|creditnote)issued/,
  UNPAID:
    /(approved)?(unpaid|notpaid|(awaiting|pending(for)?)(payment|invoice|settlement)|payment(pending|due))/,
  APPROVED: /approved|passed|sanctioned|accepted|closed|completed?|done/,
  REJECTED: /rejected|declined|denied|disapproved|notapproved/,
  CANCELLED: /cancell?ed|withdrawn|void(ed)?|dropped/,
  PENDING:
    /inprogress|inprocess|wip|ongoing|open|new|draft|submitted|onhold|(in|under)(review|approval|process)|(pending|awaiting).*/,
};

const SETTLED = {
  yes: /yes|y|true|1|paid|settled|done/,
  no: /not(paid|settled)|no|n|false|0|unpaid|unsettled|pending|due/,
};

const name = text(LIMITS.nameLength);

export const CLAIM_QUALIFIERS = 'claim request line item total final expense'.split(' ');

export const claimColumns = (order: DateOrder): Columns<ClaimFields> => ({
  requestNumber: required(
    column(asCode(requestNumber), 'claim number, claim id, claim reference, request id | reference, claim'),
  ),
  createdAt: required(
    column(
      asDate(order),
      'claim date, request date, date created, created on, opened on, raised on, submitted on, submission date, submitted date | date, created, submitted',
    ),
  ),
  dealerCode: required(
    column(
      asCode(code),
      'dealership code, dealer id, dealer number | customer code, sap code, dealer, vendor code, vendor id, supplier code',
    ),
  ),
  initiatorEmail: required(
    column(
      asEmail(),
      'raised by email, requested by email, created by email, submitted by email, requester email | raised by, requested by, created by, initiated by, submitted by, initiator, requester, owner',
    ),
  ),
  activityType: required(column(asText(name), 'activity, event type, campaign type | type, scheme')),
  status: {
    ...required(
      column(
        asOneOf(STATUSES, 'must say approved, paid, rejected, cancelled or in progress'),
        'approval status, current status',
      ),
    ),
    holds: 'status',
  },
  title: column(
    asText(text(LIMITS.titleLength)),
    'event name, activity name, campaign name | subject, event, name',
  ),
  closedAt: column(
    asDate(order),
    'closed on, closed date, closure date, closing date | approved on, approval date, approved date, passed on, sanctioned on, sanction date',
  ),
  settled: {
    ...column(
      asOneOf(SETTLED, 'must say yes or no'),
      'is settled, is paid, paid, payment status, payout status, settlement status, payment done',
    ),
    holds: 'status',
  },
  departmentLeadEmail: column(
    asEmail(),
    'lead email, approver email | department lead, department head, hod, lead',
  ),
  budgetCode: column(asCode(code), 'fund code'),
  paymentReference: column(
    ({ text: written }) => (/[1-9]/.test(written) ? 'given' : undefined),
    'utr, cheque number, credit note number',
  ),
});

const BEFORE_TAX =
  'taxable value, taxable amount, basic amount, basic value, amount excl gst, amount excl tax';

/** A column that is headed only "Approved" may hold a yes or no, and then has no amount. */
const unlessYesOrNo = (amounts: Column<Paise>): Column<Paise> => ({
  ...amounts,
  read: emptyIf(/^(y|n|yes|no|true|false)$/i, amounts.read),
});

export const lineColumns = (): Columns<LineFields> => ({
  description: column(
    asText(text(LIMITS.titleLength)),
    'cost head, expense head, cost item | particulars, item, details, head',
  ),
  category: column(asText(text(LIMITS.categoryLength)), 'cost category, cost type, expense type'),
  billNumber: column(asCode(text(LIMITS.codeLength)), 'receipt number | invoice number, voucher number'),
  proposedAmount: {
    ...required(
      amountColumn(
        'proposed budget, proposed cost, estimated amount, estimated cost, planned amount, requested amount, budget amount, budgeted amount | proposed, estimate, estimated, planned, budgeted',
      ),
    ),
    orElse: 'actualAmount',
  },
  approvedAmount: unlessYesOrNo(
    amountColumn(
      'approved budget, sanctioned amount, passed amount, approved cost, sanctioned budget, approved value | approved, sanctioned, passed',
    ),
  ),
  actualAmount: {
    ...amountColumn(
      `${BEFORE_TAX}, actual cost, actual spend, actual expense, amount spent, utilized amount, utilised amount, utilized budget, claimed amount, submitted amount, bill amount | actual, actuals, spent, claimed, amount, claim value, invoice amount, paid amount, payment amount, payout amount, payout, net payable, amount incl gst, actual amount incl gst`,
    ),
    isBeforeTax: true,
  },
});

import { FLAG_TYPES } from './requests.ts';

export const SETTLEMENT_STATES = ['NOT_DUE', 'AWAITING_INVOICE', 'AWAITING_CREDIT_NOTE', 'SETTLED'] as const;
export type SettlementState = (typeof SETTLEMENT_STATES)[number];

export const CREDIT_NOTE_KINDS = ['COMMERCIAL', 'GST'] as const;
export type CreditNoteKind = (typeof CREDIT_NOTE_KINDS)[number];

/** Who bears a transfer's charges, in the codes of ISO 20022. */
export const CHARGE_BEARERS = ['DEBT', 'CRED', 'SHAR', 'SLEV'] as const;
export type ChargeBearer = (typeof CHARGE_BEARERS)[number];

export const PAYMENT_METHODS = ['BANK', 'CREDIT_NOTE'] as const;
export type PaymentMethod = (typeof PAYMENT_METHODS)[number];

export const PAYMENT_STATUSES = ['PENDING', 'PAID', 'FAILED'] as const;
export type PaymentStatus = (typeof PAYMENT_STATUSES)[number];

export const PAYMENT_ENTRY_KINDS = ['PAYMENT', 'REVERSAL', 'CORRECTION'] as const;
export type PaymentEntryKind = (typeof PAYMENT_ENTRY_KINDS)[number];

export const RUN_STATUSES = ['PREPARING', 'DRAFT', 'APPLYING', 'APPROVED', 'CANCELLED'] as const;
export type RunStatus = (typeof RUN_STATUSES)[number];

export const RECOVERY_STATUSES = ['REQUESTED', 'OPEN', 'CLOSED', 'CANCELLED'] as const;
export type RecoveryStatus = (typeof RECOVERY_STATUSES)[number];

export const RECOVERY_ENTRY_KINDS = [
  'RECOVERY',
  'NETTING',
  'NETTING_UNDONE',
  'REPAYMENT',
  'REPAYMENT_VOIDED',
  'WAIVER',
] as const;
export type RecoveryEntryKind = (typeof RECOVERY_ENTRY_KINDS)[number];

export const VOUCHER_KINDS = [
  'INVOICE',
  'CREDIT_NOTE',
  'PAYMENT',
  'REVERSAL',
  'TDS',
  'ACCRUAL',
  'RECOVERY',
  'REPAYMENT',
  'NETTING',
] as const;
export type VoucherKind = (typeof VOUCHER_KINDS)[number];

/** Why an invoice does not bear the usual rate of TDS. */
export const TDS_REASONS = ['CERTIFICATE', 'NO_PAN', 'BELOW_THRESHOLD'] as const;
export type TdsReason = (typeof TDS_REASONS)[number];

/** The accounts of the journal. Their names are a setting. */
export const JOURNAL_ACCOUNTS = [
  'expense',
  'cgst',
  'sgst',
  'utgst',
  'igst',
  'dealer',
  'tds',
  'bank',
  'creditNotes',
  'roundOff',
  'accruals',
] as const;
export type JournalAccount = (typeof JOURNAL_ACCOUNTS)[number];

export const PERIOD_CHANGE_KINDS = ['CLOSE', 'REOPEN'] as const;
export type PeriodChangeKind = (typeof PERIOD_CHANGE_KINDS)[number];

export const HOLD_REASONS = [
  'NOT_PAYABLE',
  'IN_ANOTHER_RUN',
  'NO_PAYEE',
  'INVOICED_LATER',
  'PAYMENT_FULL',
  'ON_HOLD',
  ...FLAG_TYPES,
] as const;
export type HoldReason = (typeof HOLD_REASONS)[number];

export const MOVEMENT_KINDS = [
  'RESERVE',
  'SPEND',
  'RELEASE',
  'REFUND',
  'INCREASE',
  'DECREASE',
  'TRANSFER_IN',
  'TRANSFER_OUT',
  'ALLOCATE',
  'DEALLOCATE',
  'LAPSE',
  'EDIT',
  'CLOSE',
] as const;
export type MovementKind = (typeof MOVEMENT_KINDS)[number];

/** Whether a GST return gives credit for an invoice. `REJECTED` is one that the company turned down on the portal. */
export const CREDIT_STATES = ['AVAILABLE', 'UNAVAILABLE', 'REJECTED'] as const;
export type CreditState = (typeof CREDIT_STATES)[number];

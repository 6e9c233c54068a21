/** Roles are not a ladder. `src/domain/access/permissions.ts` says what each may do. */
export const ROLES = ['USER', 'MANAGEMENT', 'ADMIN', 'FUND_MANAGER', 'FINANCE', 'AUDITOR'] as const;
export type Role = (typeof ROLES)[number];

/** A dealer is a business with its own login. A member is a person who acts for one or more dealers. */
export const USER_KINDS = ['STAFF', 'DEALER', 'MEMBER'] as const;
export type UserKind = (typeof USER_KINDS)[number];

export const MEMBER_ACCESSES = ['FULL', 'READ'] as const;
export type MemberAccess = (typeof MEMBER_ACCESSES)[number];

export const GST_REGISTRATIONS = ['REGULAR', 'COMPOSITION', 'UNREGISTERED'] as const;
export type GstRegistration = (typeof GST_REGISTRATIONS)[number];

export const TEMPLATE_TYPES = ['CUSTOM', 'DEALER_CLAIM'] as const;
export type TemplateType = (typeof TEMPLATE_TYPES)[number];

export const FIELD_TYPES = ['TEXT', 'NUMBER', 'DATE', 'CHOICE', 'BOOLEAN'] as const;
export type FieldType = (typeof FIELD_TYPES)[number];

export const PRIORITIES = ['STANDARD', 'EXPRESS'] as const;
export type Priority = (typeof PRIORITIES)[number];

export const REQUEST_STATUSES = ['DRAFT', 'PENDING', 'PAUSED', 'APPROVED', 'REJECTED', 'CANCELLED'] as const;
export type RequestStatus = (typeof REQUEST_STATUSES)[number];

export const LEVEL_STATUSES = ['WAITING', 'PENDING', 'APPROVED', 'REJECTED', 'SKIPPED'] as const;
export type LevelStatus = (typeof LEVEL_STATUSES)[number];

/**
 * A level is one that the request began with, one that a person added, or one that a rule such as the overrun
 * check added.
 */
export const LEVEL_ORIGINS = ['TEMPLATE', 'ADDED', 'RULE'] as const;
export type LevelOrigin = (typeof LEVEL_ORIGINS)[number];

export const STEP_ACTIONS = ['DEALER_PROPOSAL', 'PROPOSAL_EVALUATION', 'EXPENSE_CAPTURE', 'NONE'] as const;
export type StepAction = (typeof STEP_ACTIONS)[number];

export const STEP_PERSONAS = ['DEALER', 'INITIATOR', 'DEPARTMENT_LEAD', 'ADDITIONAL_APPROVER'] as const;
export type StepPersona = (typeof STEP_PERSONAS)[number];

export const FORM_KINDS = ['PROPOSAL', 'COMPLETION'] as const;
export type FormKind = (typeof FORM_KINDS)[number];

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

export const TASK_KINDS = [
  'SUBMIT_PROPOSAL',
  'REVIEW',
  'SUBMIT_EXPENSES',
  'SEND_INVOICE',
  'SETTLE',
  'APPROVE_RUN',
  'APPROVE_RECOVERY',
] as const;
export type TaskKind = (typeof TASK_KINDS)[number];

export const FLAG_TYPES = [
  'DUPLICATE_FILE',
  'DUPLICATE_BILL',
  'OVER_BUDGET',
  'SINGLE_APPROVER',
  'UNREVIEWED',
  'DECLINED_IN_PROPOSAL',
  'FUTURE_DATE',
  'NO_GSTIN',
  'DEALER_INACTIVE',
  'LATE',
  'BANK_CHANGED',
  'RECEIPT_MISMATCH',
  'SIMILAR_RECEIPT',
  'OVERRUN_SKIPPED',
  'OUTSIDE_PROGRAMME',
  'PAID_BEFORE',
] as const;
export type FlagType = (typeof FLAG_TYPES)[number];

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

export const WEEKDAYS = [
  'MONDAY',
  'TUESDAY',
  'WEDNESDAY',
  'THURSDAY',
  'FRIDAY',
  'SATURDAY',
  'SUNDAY',
] as const;
export type Weekday = (typeof WEEKDAYS)[number];

export const EVENT_TYPES = [
  'REQUEST_CREATED',
  'REQUEST_IMPORTED',
  'REQUEST_EDITED',
  'REQUEST_SUBMITTED',
  'REQUEST_PAUSED',
  'REQUEST_RESUMED',
  'REQUEST_APPROVED',
  'REQUEST_REJECTED',
  'REQUEST_CANCELLED',
  'REQUEST_CLOSED',
  'REQUEST_HANDED_OVER',
  'PROPOSAL_SUBMITTED',
  'COMPLETION_SUBMITTED',
  'LINES_DECIDED',
  'LEVEL_APPROVED',
  'LEVEL_REJECTED',
  'LEVEL_SKIPPED',
  'LEVEL_ADDED',
  'LEVEL_REASSIGNED',
  'APPROVER_REMOVED',
  'SPECTATOR_ADDED',
  'SPECTATOR_REMOVED',
  'COMMENT_ADDED',
  'ATTACHMENT_ADDED',
  'TAT_REMINDER',
  'TAT_BREACHED',
  'INVOICE_RECORDED',
  'INVOICE_VOIDED',
  'CREDIT_NOTE_RECORDED',
  'CREDIT_NOTE_VOIDED',
  'PAYMENT_PREPARED',
  'PAYMENT_CANCELLED',
  'PAYMENT_APPROVED',
  'PAYMENT_PAID',
  'PAYMENT_FAILED',
  'CLAIM_WITHDRAWN',
  'SUMMARY_SHARED',
  'PAYMENT_CORRECTED',
  'ATTACHMENT_REMOVED',
  'ATTACHMENT_PLACED',
  'LEVEL_REMOVED',
  'SUMMARY_UNSHARED',
  'SUMMARY_CORRECTED',
  'DEALER_RENAMED',
  'RECOVERY_REQUESTED',
  'RECOVERY_CANCELLED',
  'RECOVERY_APPROVED',
  'RECOVERY_NETTED',
  'NETTING_UNDONE',
  'RECOVERY_REPAID',
  'REPAYMENT_VOIDED',
  'WAIVER_REQUESTED',
  'WAIVER_CANCELLED',
  'WAIVER_APPROVED',
] as const;
export type EventType = (typeof EVENT_TYPES)[number];

/** The change feed has every event, and these changes, which leave no entry in the trail. */
export const CHANGE_TYPES = [...EVENT_TYPES, 'DETAILS_UPDATED', 'RECEIPT_READ'] as const;
export type ChangeType = (typeof CHANGE_TYPES)[number];

export const NOTIFICATION_TYPES = [
  'TASK_ASSIGNED',
  'TASK_STRANDED',
  'BUDGET_EXPIRING',
  'BUDGET_CARRIED_FORWARD',
  'BUDGET_UNUSED',
  'EARNINGS_NOT_GRANTED',
  'SETTLEMENT_DUE',
  'RUN_AWAITS_APPROVAL',
  'RECOVERY_AWAITS_APPROVAL',
  'DEALER_HELD',
  'DEALER_RELEASED',
  'BANK_CHANGED',
  'WEBHOOK_DISABLED',
  'JOB_FAILING',
  'REPORT_FAILED',
  'COVER_SET',
  'COVER_ENDED',
  'MEMBERSHIP_CHANGED',
  ...EVENT_TYPES,
] as const;
export type NotificationType = (typeof NOTIFICATION_TYPES)[number];

export const DELIVERY_STATUSES = ['PENDING', 'DELIVERED', 'FAILED'] as const;
export type DeliveryStatus = (typeof DELIVERY_STATUSES)[number];

export const REPORT_PERIODS = [
  'LAST_WEEK',
  'LAST_MONTH',
  'MONTH_TO_DATE',
  'QUARTER_TO_DATE',
  'YEAR_TO_DATE',
] as const;
export type ReportPeriod = (typeof REPORT_PERIODS)[number];

export const SENDING_STATUSES = ['SENDING', 'SENT', 'PARTLY_SENT', 'FAILED'] as const;
export type SendingStatus = (typeof SENDING_STATUSES)[number];

export const MAIL_PREFERENCES = ['AT_ONCE', 'DAILY', 'NONE'] as const;
export type MailPreference = (typeof MAIL_PREFERENCES)[number];

export const CREDENTIAL_KINDS = ['SESSION', 'API_KEY'] as const;
export type CredentialKind = (typeof CREDENTIAL_KINDS)[number];

export const EMAIL_LINK_STATUSES = ['ASKED', 'SENT', 'USED', 'DROPPED'] as const;
export type EmailLinkStatus = (typeof EMAIL_LINK_STATUSES)[number];

/** The kinds of thing whose changes the audit log records. */
export const AUDIT_SUBJECTS = [
  'USER',
  'PAYEE',
  'HOLD',
  'RECOVERY',
  'TDS_CERTIFICATES',
  'TEMPLATE',
  'PROGRAMME',
  'BUDGET',
  'PURCHASES',
  'SETTING',
  'API_KEY',
  'WEBHOOK',
  'REPORT',
  'IMPORT',
  'PAYMENT',
  'MEMBER',
  'LEDGER',
  'DOSSIER',
  'PERIOD',
  'GST_RETURN',
  'INSTALLATION',
] as const;
export type AuditSubject = (typeof AUDIT_SUBJECTS)[number];

export const AUDIT_ACTIONS = [
  'CREATED',
  'CHANGED',
  'REMOVED',
  'SIGNED_OUT',
  'TOKEN_ISSUED',
  'SECRET_ROTATED',
  'STARTED',
  'FINISHED',
  'RESTORED',
  'CARRIED_FORWARD',
  'UNDONE',
  'EXPORTED',
  'CLOSED',
  'REOPENED',
] as const;
export type AuditAction = (typeof AUDIT_ACTIONS)[number];

/** Whether a GST return gives credit for an invoice. `REJECTED` is one that the company turned down on the portal. */
export const CREDIT_STATES = ['AVAILABLE', 'UNAVAILABLE', 'REJECTED'] as const;
export type CreditState = (typeof CREDIT_STATES)[number];

export const LOAD_KINDS = ['dealers', 'staff'] as const;
export type LoadKind = (typeof LOAD_KINDS)[number];

export const READING_STATUSES = ['PENDING', 'READ', 'UNREADABLE'] as const;
export type ReadingStatus = (typeof READING_STATUSES)[number];

export const READING_SOURCES = ['QR_CODE', 'PDF_TEXT', 'OCR'] as const;
export type ReadingSource = (typeof READING_SOURCES)[number];

export const SIGNATURE_STATES = ['VERIFIED', 'INVALID', 'NOT_CHECKED'] as const;
export type SignatureState = (typeof SIGNATURE_STATES)[number];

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

export const READING_STATUSES = ['PENDING', 'READ', 'UNREADABLE'] as const;
export type ReadingStatus = (typeof READING_STATUSES)[number];

export const READING_SOURCES = ['QR_CODE', 'PDF_TEXT', 'OCR'] as const;
export type ReadingSource = (typeof READING_SOURCES)[number];

export const SIGNATURE_STATES = ['VERIFIED', 'INVALID', 'NOT_CHECKED'] as const;
export type SignatureState = (typeof SIGNATURE_STATES)[number];

import { EVENT_TYPES } from './requests.ts';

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

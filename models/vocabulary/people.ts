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

export const LOAD_KINDS = ['dealers', 'staff'] as const;
export type LoadKind = (typeof LOAD_KINDS)[number];

import { MongoError, MongoNetworkError, MongoServerError, MongoServerSelectionError } from 'mongodb';
import type { ErrorCode } from '../../domain/error-codes.ts';
import { conflict, unavailable, type Refusal } from '../../domain/refusal.ts';
import { PrimaryChanged } from './primary.ts';
import { TimedOut } from './time-limits.ts';

const TIME_LIMIT_EXPIRED = 50;
const DUPLICATE_KEY = 11000;
const UNAUTHORIZED = 13;
const WRITE_CONFLICT = 112;

/** What each unique index means to the person who ran into it. */
const DUPLICATES: Record<string, [code: ErrorCode, message: string]> = {
  'users email': ['DUPLICATE_USER', 'Another user has this e-mail address.'],
  'users employeeId': ['DUPLICATE_USER', 'Another user has this employee id or dealer code.'],

  'budgets _id_': ['DUPLICATE_BUDGET', 'A budget with this code exists.'],
  'programmes _id_': [
    'DUPLICATE_PROGRAMME',
    'A programme with this code exists. Edit that one, or choose another code.',
  ],
  'external_ids _id_': ['DUPLICATE_EXTERNAL_ID', 'Another request has this external id.'],
  'request_summaries requestId': ['DUPLICATE_SUMMARY', 'This request already has its summary.'],
};

export const isDuplicate = (error: unknown): error is MongoServerError =>
  error instanceof MongoServerError && error.code === DUPLICATE_KEY;

export const isWriteConflict = (error: unknown): boolean =>
  error instanceof MongoServerError && error.code === WRITE_CONFLICT;

export const isUnauthorized = (error: unknown): boolean =>
  error instanceof MongoServerError && error.code === UNAUTHORIZED;

// These are MongoDB's codes for shutdowns, step-downs, elections and host failures.
const TRANSIENT_CODES = [
  6, 7, 64, 89, 91, 133, 134, 189, 246, 262, 9001, 10107, 11600, 11601, 11602, 13435, 13436,
];
const TRANSIENT_LABELS = [
  'TransientTransactionError',
  'UnknownTransactionCommitResult',
  'RetryableWriteError',
];

const isTimeout = (error: unknown): boolean =>
  error instanceof TimedOut || (error instanceof MongoServerError && error.code === TIME_LIMIT_EXPIRED);

export function isOutage(error: unknown): boolean {
  if (error instanceof PrimaryChanged) return true;
  if (error instanceof MongoNetworkError || error instanceof MongoServerSelectionError || isTimeout(error))
    return true;
  if (!(error instanceof MongoError)) return false;
  return (
    TRANSIENT_CODES.includes(Number(error.code)) ||
    TRANSIENT_LABELS.some((label) => error.hasErrorLabel(label)) ||
    isOutage(error.cause) ||
    ('errorResponse' in error && isOutage(error.errorResponse))
  );
}

function outageCause(error: unknown): string {
  if (error instanceof PrimaryChanged) return 'has just changed its primary';
  return isTimeout(error) ? 'did not answer in time' : 'cannot be reached';
}

/** Translates a database error that is not a bug into a refusal. Gives null for any other error. */
export function refusalForDatabaseError(error: unknown): Refusal | null {
  if (isDuplicate(error)) {
    const [, collection = '', index = ''] = /collection: \S+\.(\w+) index: (\w+)/.exec(error.message) ?? [];
    return conflict(...(DUPLICATES[`${collection} ${index}`] ?? ['DUPLICATE', 'This exists already.']));
  }
  if (!isOutage(error)) return null;

  return unavailable(
    'DATABASE_UNAVAILABLE',
    `The database ${outageCause(error)}. Try again; repeat a command with the same Idempotency-Key.`,
  );
}

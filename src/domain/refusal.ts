import type { ErrorCode } from './error-codes.ts';
import { LIMITS } from './limits.ts';

export type RefusalKind =
  | 'INVALID'
  | 'UNAUTHENTICATED'
  | 'FORBIDDEN'
  | 'NOT_FOUND'
  | 'CONFLICT'
  | 'STALE'
  | 'TOO_LARGE'
  | 'UNSUPPORTED'
  | 'TOO_OFTEN'
  | 'UNAVAILABLE';

export interface FieldError {
  path: string;
  message: string;
}

/** Says why something may not be done. It is plain data, so that checking a right costs no stack trace. */
export interface Refusal {
  kind: RefusalKind;
  code: ErrorCode;
  message: string;
  errors?: FieldError[];
  /** Further fields of the answer. */
  facts?: Record<string, number | string | object>;
}

/** Carries a refusal, which is an expected answer and not a bug. */
export class RefusalError extends Error {
  readonly refusal: Refusal;

  constructor(refusal: Refusal) {
    super(refusal.message);
    this.refusal = refusal;
  }
}

export function refuse(refusal: Refusal): never {
  throw new RefusalError(refusal);
}

export function refuseIf(refusal: Refusal | null): void {
  if (refusal) refuse(refusal);
}

/** Names the first `LIMITS.reportedProblems` errors, and says how many there are if that is not all. */
export function invalidFields(
  all: FieldError[],
  code: ErrorCode = 'INVALID_INPUT',
  total = all.length,
): Refusal {
  const errors = all.slice(0, LIMITS.reportedProblems);
  const count = total > errors.length ? `The first ${errors.length} of ${total} problems are listed. ` : '';
  return {
    kind: 'INVALID',
    code,
    message: count + errors.map(({ path, message }) => `${path}: ${message}`).join('; '),
    errors,
  };
}

export function refuseIfInvalid(errors: FieldError[], code?: ErrorCode): void {
  if (errors.length > 0) refuse(invalidFields(errors, code));
}

/** Sorts errors by the first number in their path, which is that of their row or entry. */
export function inRowOrder(errors: FieldError[]): FieldError[] {
  const numberOf = ({ path }: FieldError): number => Number(/\d+/.exec(path)?.[0] ?? 0);
  return errors.toSorted((one, other) => numberOf(one) - numberOf(other));
}

export const invalid = (path: string, message: string, code?: ErrorCode): Refusal =>
  invalidFields([{ path, message }], code);

export const forbidden = (code: ErrorCode, message: string): Refusal => ({
  kind: 'FORBIDDEN',
  code,
  message,
});

export const conflict = (code: ErrorCode, message: string): Refusal => ({ kind: 'CONFLICT', code, message });

export const unavailable = (code: ErrorCode, message: string): Refusal => ({
  kind: 'UNAVAILABLE',
  code,
  message,
});

export const unauthenticated = (message: string): Refusal => ({
  kind: 'UNAUTHENTICATED',
  code: 'UNAUTHENTICATED',
  message,
});

export const notFound = (thing: string): Refusal => ({
  kind: 'NOT_FOUND',
  code: 'NOT_FOUND',
  message: `No such ${thing}.`,
});

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

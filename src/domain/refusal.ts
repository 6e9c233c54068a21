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

/** Why something may not be done. Plain data, so that asking "may I?" costs no stack trace. */
export interface Objection {
  kind: RefusalKind;
  code: string;
  message: string;
  errors?: FieldError[];
  facts?: Record<string, number | string>;
}

/** An expected "no", as opposed to a bug. */
export class Refusal extends Error {
  readonly objection: Objection;

  constructor(objection: Objection) {
    super(objection.message);
    this.objection = objection;
  }
}

export function refuse(objection: Objection): never {
  throw new Refusal(objection);
}

export function refuseIf(objection: Objection | null): void {
  if (objection) refuse(objection);
}

export function invalidFields(errors: FieldError[], code = 'INVALID_INPUT'): Objection {
  return {
    kind: 'INVALID',
    code,
    message: errors.map(({ path, message }) => `${path}: ${message}`).join('; '),
    errors,
  };
}

export const invalid = (path: string, message: string, code?: string): Objection =>
  invalidFields([{ path, message }], code);

export const forbidden = (code: string, message: string): Objection => ({ kind: 'FORBIDDEN', code, message });

export const conflict = (code: string, message: string): Objection => ({ kind: 'CONFLICT', code, message });

export const unavailable = (code: string, message: string): Objection => ({
  kind: 'UNAVAILABLE',
  code,
  message,
});

export const unauthenticated = (message: string): Objection => ({
  kind: 'UNAUTHENTICATED',
  code: 'UNAUTHENTICATED',
  message,
});

export const notFound = (thing: string): Objection => ({
  kind: 'NOT_FOUND',
  code: 'NOT_FOUND',
  message: `No such ${thing}.`,
});

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

import { RefusalError, type Refusal } from '../domain/refusal.ts';
import { refusalForDatabaseError } from '../store/database/errors.ts';

/** Gives the refusal that an error stands for, or null if the error is a bug. */
export const refusalOf = (error: unknown): Refusal | null =>
  error instanceof RefusalError ? error.refusal : refusalForDatabaseError(error);

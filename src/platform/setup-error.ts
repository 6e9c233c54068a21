/** An error that the operator can correct. It is printed as it is, without a stack trace. */
export class SetupError extends Error {}

export const hasCode = (error: unknown, code: string | number): boolean =>
  error instanceof Error && 'code' in error && error.code === code;

import * as oidc from 'openid-client';
import { messageOf } from '../../domain/refusal.ts';

/** What the provider answered, as far as an error of openid-client tells. */
export function answerIn(error: unknown): { status?: number; code?: string; description?: string } {
  if (error instanceof oidc.ResponseBodyError)
    return { status: error.status, code: error.error, description: error.error_description };
  if (error instanceof oidc.AuthorizationResponseError)
    return { code: error.error, description: error.error_description };
  if (error instanceof oidc.WWWAuthenticateChallengeError) {
    const parameters = error.cause[0]?.parameters;
    return { status: error.status, code: parameters?.error, description: parameters?.error_description };
  }
  return error instanceof Error && error.cause instanceof Response ? { status: error.cause.status } : {};
}

/** Gives the provider's own words where it has any. */
export function causeOf(error: unknown): string {
  const { status, code, description } = answerIn(error);
  const inner = error instanceof Error && error.cause instanceof Error ? ` (${error.cause.message})` : '';
  const said = [status && `it answered ${status}`, code, description].filter(Boolean).join(': ');
  return (said || messageOf(error) + inner).slice(0, 500).toWellFormed().replace(/\.$/, '');
}

export function isClientRefused(error: unknown): boolean {
  const { status, code } = answerIn(error);
  return code === 'invalid_client' || status === 401;
}

// Microsoft 365 and Google take an OAuth 2 access token in place of a mailbox's password.
import { messageOf } from '../domain/refusal.ts';
import type { Config } from './config.ts';

const TIMEOUT_SECONDS = 10;

/** A token is renewed this long before it expires, so that it cannot expire during a slow login. */
const MARGIN_MS = 60_000;

interface Token {
  value: string;
  renewAt: number;
}

/** A provider may answer with a new refresh token, and then stop taking the one in the settings. */
const refreshTokens = new WeakMap<Config, string>();

async function fetchToken(config: Config, tokenUrl: string): Promise<Token> {
  const {
    SMTP_OAUTH_CLIENT_ID = '',
    SMTP_OAUTH_CLIENT_SECRET,
    SMTP_OAUTH_REFRESH_TOKEN,
    SMTP_OAUTH_SCOPE,
  } = config;
  const oauth = await import('openid-client');
  const server = { issuer: new URL(tokenUrl).origin, token_endpoint: tokenUrl };
  const client = new oauth.Configuration(server, SMTP_OAUTH_CLIENT_ID, SMTP_OAUTH_CLIENT_SECRET);
  client.timeout = TIMEOUT_SECONDS;
  // The settings allow plain HTTP only on loopback.
  // eslint-disable-next-line @typescript-eslint/no-deprecated
  if (tokenUrl.startsWith('http:')) oauth.allowInsecureRequests(client);
  const scope = SMTP_OAUTH_SCOPE === undefined ? undefined : { scope: SMTP_OAUTH_SCOPE };
  try {
    const answer = await (SMTP_OAUTH_REFRESH_TOKEN === undefined
      ? oauth.clientCredentialsGrant(client, scope)
      : oauth.refreshTokenGrant(client, refreshTokens.get(config) ?? SMTP_OAUTH_REFRESH_TOKEN, scope));
    if (answer.refresh_token) refreshTokens.set(config, answer.refresh_token);
    return { value: answer.access_token, renewAt: Date.now() + 1_000 * (answer.expires_in ?? 0) - MARGIN_MS };
  } catch (error) {
    const cause =
      error instanceof oauth.ResponseBodyError ? (error.error_description ?? error.error) : messageOf(error);
    throw new Error(`SMTP_OAUTH_TOKEN_URL gave no token: ${cause}`, { cause: error });
  }
}

const tokens = new WeakMap<Config, Promise<Token>>();

/** Mails that are sent together share one token, until it is about to expire or is forgotten. */
export async function mailToken(config: Config, tokenUrl: string): Promise<string> {
  const known = tokens.get(config);
  const token = await known?.catch(() => null);
  if (token && token.renewAt > Date.now()) return token.value;
  // Another mail may have begun to renew it during the wait above.
  const latest = tokens.get(config);
  const renewed = latest && latest !== known ? latest : fetchToken(config, tokenUrl);
  tokens.set(config, renewed);
  return (await renewed).value;
}

/** Call this when the mail server refuses a login, because the token may have been revoked. */
export const forgetMailToken = (config: Config): void => void tokens.delete(config);

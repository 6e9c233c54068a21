import { createTransport, type Transporter } from 'nodemailer';
import type { SendFailure } from '../domain/messages/delivery.ts';
import { messageOf } from '../domain/refusal.ts';
import { isSafeForSecrets, type Config } from './config.ts';
import { forgetMailToken, mailToken } from './mail-token.ts';
import { hasCode } from './setup-error.ts';

export interface Mail {
  /** It stays the same across retries, so that a mailbox can drop a repeat. */
  mailId: string;
  /** Mails that share it are shown as one conversation. */
  threadId?: string;
  to: string;
  subject: string;
  text: string;
  html?: string;
  attachments?: { filename: string; contentType: string; content: Buffer }[];
}

const CONNECT_TIMEOUT_MS = 10_000;
/** RFC 5321 gives a server ten minutes to accept a message. Hanging up sooner would send it twice. */
const ANSWER_TIMEOUT_MS = 600_000;
const AUTHENTICATION_REQUIRED = 530;

/** With OAuth 2, SMTP_URL names only the mailbox. The token is a secret, so it is never sent without TLS, except on loopback. */
async function loginFor(config: Config): Promise<object> {
  const { SMTP_URL = '', SMTP_OAUTH_TOKEN_URL } = config;
  if (SMTP_OAUTH_TOKEN_URL === undefined) return { url: SMTP_URL };
  const url = new URL(SMTP_URL);
  const user = decodeURIComponent(url.username);
  if (user === '')
    throw new Error(
      'SMTP_URL must name the mailbox for OAuth 2, as in smtp://claims%40maker.example@host:587',
    );
  Object.assign(url, { username: '', password: '' });
  const auth = { type: 'OAuth2', user, accessToken: await mailToken(config, SMTP_OAUTH_TOKEN_URL) };
  return { url: url.href, auth, requireTLS: !isSafeForSecrets(`http://${url.host}`) };
}

const transportFor = async (config: Config, socketTimeout: number): Promise<Transporter> =>
  createTransport({
    ...(await loginFor(config)),
    connectionTimeout: CONNECT_TIMEOUT_MS,
    greetingTimeout: CONNECT_TIMEOUT_MS,
    socketTimeout,
  });

/** A 5xx about the recipient or the message is final. One about our own login or address can be put right. */
function isFinal(error: unknown): boolean {
  const { command = '', responseCode = 0 } = error as { command?: string; responseCode?: number };
  return (
    ['RCPT TO', 'DATA'].includes(command) && responseCode >= 500 && responseCode !== AUTHENTICATION_REQUIRED
  );
}

/** Gives null if the server took the mail. */
export async function sendMail(
  config: Config,
  { mailId, threadId, to, ...content }: Mail,
  answerTimeoutMs = ANSWER_TIMEOUT_MS,
): Promise<SendFailure | null> {
  const thread = threadId && `<${threadId}@claimflow>`;
  try {
    const transport = await transportFor(config, answerTimeoutMs);
    await transport.sendMail({
      ...content,
      from: config.MAIL_FROM,
      to: { name: '', address: to },
      messageId: `<${mailId}@claimflow>`,
      inReplyTo: thread,
      references: thread,
      // These keep out-of-office replies from coming back. Exchange heeds only the second.
      headers: { 'Auto-Submitted': 'auto-generated', 'X-Auto-Response-Suppress': 'All' },
    });
    return null;
  } catch (error) {
    if (hasCode(error, 'EAUTH')) forgetMailToken(config);
    return { message: messageOf(error), isFinal: isFinal(error) };
  }
}

/** Connects and logs in, but sends nothing. */
export const checkMailServer = async (config: Config): Promise<unknown> =>
  (await transportFor(config, CONNECT_TIMEOUT_MS)).verify();

import { createTransport, type Transporter } from 'nodemailer';
import type { SendFailure } from '../domain/messages/delivery.ts';
import { messageOf } from '../domain/refusal.ts';
import type { Config } from './config.ts';

export interface Mail {
  /** It stays the same across retries, so that a mailbox can drop a repeat. */
  mailId: string;
  /** Mails that share it are shown as one conversation. */
  threadId?: string;
  to: string;
  subject: string;
  text: string;
  html?: string;
}

const CONNECT_TIMEOUT_MS = 10_000;
/** RFC 5321 gives a server ten minutes to accept a message. Hanging up sooner would send it twice. */
const ANSWER_TIMEOUT_MS = 600_000;
const AUTHENTICATION_REQUIRED = 530;

const transportFor = ({ SMTP_URL }: Config, socketTimeout: number): Transporter =>
  createTransport({
    url: SMTP_URL,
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
    await transportFor(config, answerTimeoutMs).sendMail({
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
    return { message: messageOf(error), isFinal: isFinal(error) };
  }
}

/** Connects and logs in, but sends nothing. */
export const checkMailServer = (config: Config): Promise<unknown> =>
  transportFor(config, CONNECT_TIMEOUT_MS).verify();

import { createTransport } from 'nodemailer';

export interface Mail {
  to: string;
  subject: string;
  text: string;
}

const TIMEOUT_MS = 10_000;

/** Sends plain text. The message id stays the same across retries, so that a mailbox can drop a repeat. */
export async function sendMail(
  smtpUrl: string,
  from: string,
  { to, subject, text }: Mail,
  deliveryId: string,
): Promise<void> {
  const transport = createTransport({
    url: smtpUrl,
    connectionTimeout: TIMEOUT_MS,
    greetingTimeout: TIMEOUT_MS,
    socketTimeout: TIMEOUT_MS,
  });
  await transport.sendMail({
    from,
    to: { name: '', address: to },
    subject,
    text,
    messageId: `<${deliveryId}@claimflow>`,
  });
}

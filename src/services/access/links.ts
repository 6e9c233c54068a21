import { signOutCountOf } from '../../domain/access/credential.ts';
import {
  LINK_MINUTES,
  maySignInByEmail,
  signInMail,
  type EmailLink,
} from '../../domain/access/email-link.ts';
import { LIMITS } from '../../domain/limits.ts';
import type { User } from '../../domain/people/user.ts';
import { refuse, unauthenticated } from '../../domain/refusal.ts';
import { mailBodyOf } from '../../files/output/mail-body.ts';
import { newId } from '../../platform/ids.ts';
import { sendMail } from '../../platform/mailer.ts';
import { hashOfSecret, newSecret, SECRET_PREFIXES } from '../../platform/secrets.ts';
import { readToken } from '../../platform/tokens.ts';
import {
  addEmailLink,
  countOtherLiveLinks,
  hasDueEmailLink,
  takeDueEmailLink,
  updateEmailLink,
  useEmailLink,
} from '../../store/access/email-links.ts';
import { userByEmail } from '../../store/people/users.ts';
import type { AppContext } from '../context.ts';
import { sendWhatIsDue } from '../messages/send-due.ts';
import { callerById } from './callers.ts';
import { callerByClaims, linkWithCode } from './tokens.ts';

const RETRY_MS = 30_000;
/**
 * How long the mail server may take over each answer. Other mail waits far longer, but someone is waiting for a link,
 * so it is better to give up and try again.
 */
const ANSWER_TIMEOUT_MS = 20_000;

/** This does the same work for every address, so neither its answer nor its time shows whether one is known. */
export async function askForEmailLink(
  { db, config, now }: AppContext,
  email: string,
  returnTo: string | null,
): Promise<void> {
  if (config.EMAIL_SIGN_IN === 'off') return;
  const expiresAt = new Date(now().getTime() + LINK_MINUTES * 60_000);
  await addEmailLink(db, {
    linkId: newId(),
    email,
    returnTo,
    status: 'ASKED',
    codeHash: null,
    userId: null,
    signOutCount: null,
    nextAttemptAt: now(),
    expiresAt,
  });
}

export const hasLinksToSend = async ({ db, config, now }: AppContext): Promise<boolean> =>
  config.EMAIL_SIGN_IN !== 'off' && hasDueEmailLink(db, now());

/** The code is made here and goes only into the mail, so neither the database nor a backup holds it. */
async function newCodeFor({ db, config, now }: AppContext, link: EmailLink): Promise<string | null> {
  const user = await userByEmail(db, link.email);
  if (!user || !maySignInByEmail(user, config.EMAIL_SIGN_IN) || link.expiresAt <= now()) return null;
  if ((await countOtherLiveLinks(db, link, now())) >= LIMITS.linksPerAddress) return null;
  const code = newSecret('EMAIL_LINK');
  await updateEmailLink(db, link.linkId, {
    codeHash: hashOfSecret(code),
    userId: user.userId,
    signOutCount: signOutCountOf(user),
  });
  return code;
}

async function sendLink(context: AppContext, { linkId, email }: EmailLink, code: string): Promise<void> {
  const { db, config, log } = context;
  const content = signInMail(linkWithCode(context, code));
  const mail = { mailId: newId(), to: email, subject: content.heading, ...mailBodyOf(content) };
  const failure = await sendMail(config, mail, ANSWER_TIMEOUT_MS);
  if (failure) log.warn({ linkId }, `A sign-in link was not sent: ${failure.message}`);
  const outcome =
    failure && ({ status: failure.isFinal ? 'DROPPED' : 'ASKED', lastError: failure.message } as const);
  await updateEmailLink(db, linkId, outcome ?? { status: 'SENT' });
}

export function sendEmailLinks(context: AppContext, stopping: AbortSignal): Promise<void> {
  const { db, now } = context;
  const beingSent = new Set<string>();
  async function take(): Promise<{ link: EmailLink; code: string } | null> {
    while (!stopping.aborted) {
      const link = await takeDueEmailLink(db, now(), new Date(now().getTime() + RETRY_MS));
      if (!link) break;
      // A slow send can outlast its lease. A new code would then spoil the link in the mail that is on its way.
      if (beingSent.has(link.linkId)) continue;
      const code = await newCodeFor(context, link);
      if (code !== null) return { link, code };
      await updateEmailLink(db, link.linkId, { status: 'DROPPED' });
    }
    return null;
  }
  return sendWhatIsDue(take, ({ link, code }) => {
    beingSent.add(link.linkId);
    return sendLink(context, link, code).finally(() => beingSent.delete(link.linkId));
  });
}

const BAD_LINK = unauthenticated('This sign-in link is not valid, has been used, or has expired.');

/** Takes the code of a mailed link, which works once, or of an operator's link. */
export async function redeemLink(
  context: AppContext,
  code: string,
): Promise<{ user: User; returnTo: string | null }> {
  const { db, config, tokenKey, now } = context;
  if (!code.startsWith(SECRET_PREFIXES.EMAIL_LINK)) {
    const { actor } = await callerByClaims(
      context,
      readToken(tokenKey, 'sign-in-link', code) ?? refuse(BAD_LINK),
    );
    return { user: actor, returnTo: null };
  }
  const { userId, signOutCount, email, returnTo } =
    (await useEmailLink(db, hashOfSecret(code), now())) ?? refuse(BAD_LINK);
  const { actor } = await callerById(context, userId ?? '', signOutCount ?? 0);
  // The link proves only that its reader has the mailbox that it went to. So it is refused if the user's address has
  // changed since, or if they may no longer sign in by mail.
  return actor.email === email && maySignInByEmail(actor, config.EMAIL_SIGN_IN)
    ? { user: actor, returnTo }
    : refuse(BAD_LINK);
}

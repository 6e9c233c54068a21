import { signOutCountOf } from '../../domain/access/credential.ts';
import { LINK_MINUTES } from '../../domain/access/email-link.ts';
import { auditUserAction } from '../../domain/audit-log/audit-entry.ts';
import type { User } from '../../domain/people/user.ts';
import { SetupError } from '../../platform/setup-error.ts';
import type { Claims } from '../../platform/sso/claims.ts';
import { signToken } from '../../platform/tokens.ts';
import { inTransaction } from '../../store/database/db.ts';
import { userByEmail } from '../../store/people/users.ts';
import { audit } from '../audit-log/audit-log.ts';
import type { AppContext, Caller } from '../context.ts';
import { callerById } from './callers.ts';

type Holder = Pick<User, 'userId' | 'signOuts'>;

const claimsFor = (user: Holder): Record<string, string> => ({
  sub: user.userId,
  signOuts: String(signOutCountOf(user)),
});

export const tokenFor = (
  { tokenKey, config }: AppContext,
  user: Holder,
  hours = config.TOKEN_HOURS,
): string => signToken(tokenKey, 'api', claimsFor(user), hours * 3600);

/** The code is in the fragment, which browsers send to no server and no log. */
export const linkWithCode = ({ config }: AppContext, code: string): string =>
  `${config.PUBLIC_URL}/#/sign-in?code=${code}`;

export const signInLinkFor = (context: AppContext, user: Holder): string =>
  linkWithCode(context, signToken(context.tokenKey, 'sign-in-link', claimsFor(user), LINK_MINUTES * 60));

/** A token from an older release has no count of sign-outs. It counts as 0, so the user's first sign-out ends it. */
export const callerByClaims = (context: AppContext, { sub, signOuts = 0 }: Claims): Promise<Caller> =>
  callerById(context, String(sub), Number(signOuts));

export async function existingUser({ db }: AppContext, email: string): Promise<User> {
  const user = await userByEmail(db, email.trim().toLowerCase());
  if (!user?.isActive)
    throw new SetupError(
      user ? `${email} has been deactivated.` : `No user has the e-mail address ${email}.`,
    );
  return user;
}

/** Gives an operator a token or a link for a user, and says so in the audit log. */
export async function issueForOperator(
  context: AppContext,
  email: string,
  { link = false, days }: { link?: boolean; days?: number },
): Promise<string> {
  const user = await existingUser(context, email);
  const hours = days ? days * 24 : context.config.TOKEN_HOURS;
  await inTransaction(context.db, (session) =>
    audit(context, auditUserAction(user, 'TOKEN_ISSUED', link ? { link } : { hours }), session),
  );
  return link ? signInLinkFor(context, user) : tokenFor(context, user, hours);
}

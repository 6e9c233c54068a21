// Other things name a user by their address, name or code. These follow a change, in the transaction that saves it.
import { isStaff, type Person, type User } from '../../domain/people/user.ts';
import { levelsAfterAddressChange, nextVersion } from '../../domain/workflows/template.ts';
import type { Tx } from '../../store/database/db.ts';
import { updateAddressOnRequests, updateAddressOnUsers } from '../../store/people/references.ts';
import { unlinkLogin, type UserChange } from '../../store/people/users.ts';
import { programmesNaming } from '../../store/programmes/programmes.ts';
import { templatesNaming } from '../../store/workflows/templates.ts';
import { endAccess } from '../access/credentials.ts';
import { saveTemplateAudited, type ActingContext } from '../audit-log/audit-log.ts';
import { replaceInProgramme } from '../programmes/programmes.ts';
import { followRenames } from './renames.ts';

/** A new address may be another person's, so whatever let its earlier holder in ends. */
async function followNewAddress(
  context: ActingContext,
  oldEmail: string,
  user: User,
  changedBy: Person | null,
  session: Tx,
): Promise<void> {
  const { db, now } = context;
  await endAccess(context, user, session);
  // Staff keep their login, because the company's own identity provider says who they are.
  if (!isStaff(user)) await unlinkLogin(db, user, session);
  await updateAddressOnUsers(db, oldEmail, user, session);
  await updateAddressOnRequests(db, user, session);
  for (const template of await templatesNaming(db, oldEmail, session)) {
    const levels = levelsAfterAddressChange(template, oldEmail, user.email);
    await saveTemplateAudited(
      context,
      template,
      nextVersion(template, { ...template, levels }, changedBy, now()),
      session,
    );
  }
  for (const programme of await programmesNaming(db, oldEmail, session))
    await replaceInProgramme(context, programme, [oldEmail, user.email], changedBy, session);
}

/** Call this after the users are saved. */
export async function followUserChanges(
  context: ActingContext,
  changes: UserChange[],
  changedBy: Person | null,
  session: Tx,
): Promise<void> {
  for (const { before, after } of changes)
    if (before && before.email !== after.email)
      await followNewAddress(context, before.email, after, changedBy, session);
  await followRenames(context, changes, session);
}

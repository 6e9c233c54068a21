import type { Person } from '../../domain/people/user.ts';
import { levelsAfterAddressChange, nextVersion } from '../../domain/workflows/template.ts';
import type { Tx } from '../../store/database/db.ts';
import { updateAddressOnRequests, updateAddressOnUsers } from '../../store/people/references.ts';
import type { UserChange } from '../../store/people/users.ts';
import { programmesNaming } from '../../store/programmes/programmes.ts';
import { templatesNaming } from '../../store/workflows/templates.ts';
import { saveTemplateAudited, type ActingContext } from '../audit-log/audit-log.ts';
import { replaceInProgramme } from '../programmes/programmes.ts';

/** Makes everything that names a user follow their change of address. A template gets a new version. */
export async function followAddressChange(
  context: ActingContext,
  { before, after }: UserChange,
  changedBy: Person | null,
  session: Tx,
): Promise<void> {
  const { db, now } = context;
  if (!before || before.email === after.email) return;
  await updateAddressOnUsers(db, before.email, after, session);
  await updateAddressOnRequests(db, after, session);
  for (const template of await templatesNaming(db, before.email, session)) {
    const levels = levelsAfterAddressChange(template, before.email, after.email);
    await saveTemplateAudited(
      context,
      template,
      nextVersion(template, { ...template, levels }, changedBy, now()),
      session,
    );
  }
  for (const programme of await programmesNaming(db, before.email, session))
    await replaceInProgramme(context, programme, [before.email, after.email], changedBy, session);
}

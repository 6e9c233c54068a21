import type { Programme } from '../../domain/programmes/programme.ts';
import { levelsBlockedBy } from '../../domain/workflows/matrix.ts';
import type { Tx } from '../../store/database/db.ts';
import { findLatestTemplate } from '../../store/workflows/templates.ts';
import { today, type AppContext } from '../context.ts';

/**
 * A team's owner initiates the claims that dealers open, and so cannot also approve them. Each of a programme, a
 * template and a handover can bring the two together, and only a dealer's refused claim would show it.
 */
export async function blockedTeamWarnings(
  context: AppContext,
  programmes: Programme[],
  session: Tx,
): Promise<string[]> {
  const warnings: string[] = [];
  for (const { name, teams, templateCode } of programmes.filter(({ to }) => to >= today(context))) {
    const template = await findLatestTemplate(context.db, templateCode, session);
    for (const { ownerEmail, region } of teams)
      for (const { levelName } of template ? levelsBlockedBy(template, ownerEmail, region) : [])
        warnings.push(
          `${ownerEmail} owns a team in ${name}, and must also approve "${levelName}". Dealers cannot open a claim that needs both, so give one to someone else.`,
        );
  }
  return warnings;
}

// What staff who are limited to some regions may know of programmes, and do with them.
import { isLimited, needsAllRegions, reaches } from '../../domain/access/reach.ts';
import { unique } from '../../domain/lists.ts';
import { teamFor, type Programme } from '../../domain/programmes/programme.ts';
import { refuse } from '../../domain/refusal.ts';
import { findBudgets } from '../../store/budgets/budgets.ts';
import { standingsOf } from '../budgets/reach.ts';
import type { Call } from '../context.ts';

export interface SeenProgramme extends Programme {
  /** True if its budget or one of its teams reaches beyond the caller's regions. They cannot change it then. */
  isShared?: boolean;
}

/** Keeps the programmes that are open to one of the caller's regions, each with only the teams that serve those. */
export async function programmesInReach(call: Call, programmes: Programme[]): Promise<SeenProgramme[]> {
  const { db, actor } = call;
  if (!isLimited(actor)) return programmes;
  const budgets = await findBudgets(db, unique(programmes.map(({ budgetCode }) => budgetCode)));
  const standings = await standingsOf(call, budgets);
  return programmes.flatMap((programme) => {
    const standing = standings[budgets.findIndex(({ budgetCode }) => budgetCode === programme.budgetCode)];
    const isServed = actor.regions.some((region) => teamFor(programme, region));
    if (standing === 'FOREIGN' || !isServed) return [];
    const teams = programme.teams.filter(({ region }) => region === null || reaches(actor, region));
    return { ...programme, teams, isShared: standing === 'SHARED' || teams.length < programme.teams.length };
  });
}

export const programmeInReach = async (
  call: Call,
  programme: Programme | null,
): Promise<SeenProgramme | null> => programme && ((await programmesInReach(call, [programme]))[0] ?? null);

export function assertWhollyInReach(programme: SeenProgramme | null, doing = 'save'): void {
  if (!programme || programme.isShared)
    refuse(needsAllRegions(`${doing} a programme whose budget or teams reach beyond your regions`));
}

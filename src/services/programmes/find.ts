import { atOutlet, outletsOf } from '../../domain/access/outlets.ts';
import { isLimited } from '../../domain/access/reach.ts';
import { whyCannotCharge, type Budget } from '../../domain/budgets/budget.ts';
import { unique } from '../../domain/lists.ts';
import { isStaff, type User } from '../../domain/people/user.ts';
import { breaksAllocationRule } from '../../domain/programmes/allocation-rule.ts';
import { teamFor, whyNotOpenTo, type Programme } from '../../domain/programmes/programme.ts';
import type { Page, PageRequest } from '../../domain/queries.ts';
import { notFound, refuse } from '../../domain/refusal.ts';
import { pageOfList } from '../../store/database/paging.ts';
import * as store from '../../store/programmes/programmes.ts';
import { today, type Call } from '../context.ts';
import { lineageFor } from './funding.ts';
import { programmeInReach, programmesInReach, type SeenProgramme } from './reach.ts';

export interface ProgrammeView extends SeenProgramme {
  /** If the caller is a dealer, this is its allocation under the programme's budget. */
  allocation?: Budget;
  warnings?: string[];
}

/** A dealer sees a programme only if it could open a claim under it today, and sees only its own team. */
async function asSeenByDealer(call: Call, programme: Programme, dealer: User): Promise<ProgrammeView[]> {
  if (whyNotOpenTo(programme, dealer, today(call))) return [];
  const lineage = await lineageFor(call, programme, dealer);
  if (whyCannotCharge(lineage, dealer, today(call)) || breaksAllocationRule(programme, lineage.at(-1)))
    return [];
  const team = teamFor(programme, dealer.region);
  return [
    {
      ...programme,
      teams: team ? [team] : [],
      savedBy: null,
      allocation: lineage.find((budget) => budget.dealer !== null),
    },
  ];
}

/** A member sees a programme once. If it is open to several of their dealers, it shows the allocation of none. */
async function asSeenByOutlets(call: Call, programme: Programme): Promise<ProgrammeView[]> {
  const views = await Promise.all(
    outletsOf(call.actor).map((dealer) => asSeenByDealer(call, programme, dealer)),
  );
  const [first, ...others] = views.flat();
  if (!first || others.length === 0) return views.flat();
  const teams = unique([first, ...others].flatMap((view) => view.teams));
  return [{ ...first, teams, allocation: undefined }];
}

export async function programmesSeenBy(call: Call): Promise<ProgrammeView[]> {
  if (isStaff(call.actor)) return programmesInReach(call, await store.allProgrammes(call.db));
  const running = await store.findProgrammesRunningOn(call.db, today(call));
  return (await Promise.all(running.map((programme) => asSeenByOutlets(call, programme)))).flat();
}

export async function listProgrammes(
  call: Call,
  { dealerCode, ...page }: PageRequest & { dealerCode?: string },
): Promise<Page<ProgrammeView>> {
  const actor = atOutlet(call.actor, dealerCode);
  if (isStaff(actor) && !isLimited(actor)) return store.listProgrammes(call.db, page);
  return pageOfList(
    'programmes',
    await programmesSeenBy({ ...call, actor }),
    ({ programmeCode }) => programmeCode,
    page,
  );
}

export async function readProgramme(call: Call, programmeCode: string): Promise<ProgrammeView> {
  const programme = await programmeInReach(call, await store.findProgramme(call.db, programmeCode));
  const [view] = programme && !isStaff(call.actor) ? await asSeenByOutlets(call, programme) : [programme];
  return view ?? refuse(notFound('programme'));
}

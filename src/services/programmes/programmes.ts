import { atOutlet, outletsOf } from '../../domain/access/outlets.ts';
import { isLimited } from '../../domain/access/reach.ts';
import { whyCannotCharge, type Budget } from '../../domain/budgets/budget.ts';
import { whyCannotEarnFrom } from '../../domain/earnings/grants.ts';
import { LIMITS } from '../../domain/limits.ts';
import { unique } from '../../domain/lists.ts';
import type { Paise } from '../../domain/money.ts';
import { regionName } from '../../domain/people/places.ts';
import { isStaff, personOf, type Person, type User } from '../../domain/people/user.ts';
import { breaksAllocationRule } from '../../domain/programmes/allocation-rule.ts';
import {
  programmeBudgetOf,
  programmeErrors,
  teamFor,
  whyNotOpenTo,
  withEmailReplaced,
  type Programme,
  type Team,
} from '../../domain/programmes/programme.ts';
import type { Page, PageRequest } from '../../domain/queries.ts';
import { conflict, invalid, notFound, refuse, refuseIf, refuseIfInvalid } from '../../domain/refusal.ts';
import { CLAIM_TEMPLATE_CODE } from '../../domain/workflows/template.ts';
import { findAllocations } from '../../store/budgets/budgets.ts';
import { BULK_TIMEOUT_MS, type Db, type Tx } from '../../store/database/db.ts';
import { pageOfList } from '../../store/database/paging.ts';
import * as store from '../../store/programmes/programmes.ts';
import { saveProgrammeAudited, type ActingContext } from '../audit-log/audit-log.ts';
import { namedLineage } from '../budgets/budgets.ts';
import { commit, rehearse, today, type Call } from '../context.ts';
import { editionOfChanges, type DealerEffect } from '../earnings/effects.ts';
import { saveGrants } from '../earnings/grants.ts';
import { planRecalculation, previewOfRecalculation } from '../earnings/recalculation.ts';
import { assertUnchanged, EDITABLE } from '../editions.ts';
import type { FileNotes, UploadNotes } from '../imports/uploads.ts';
import { lookUpAll, namedWorker, regionWarnings } from '../people/named.ts';
import { namedTemplate } from '../requests/open.ts';
import { allocationWarnings } from './allocation-warnings.ts';
import { blockedTeamWarnings } from './blocked-teams.ts';
import { assertWhollyInReach, programmeInReach, programmesInReach, type SeenProgramme } from './reach.ts';

export interface ProgrammeInput extends Pick<
  Programme,
  'programmeCode' | 'name' | 'budgetCode' | 'from' | 'to'
> {
  teams: (Omit<Team, 'region'> & { region?: string | null })[];
  activities: {
    activityType: string;
    sharePercent?: number | null;
    fixedAmount?: Paise | null;
    cap?: Paise | null;
    needsReceipts?: boolean;
  }[];
  categories?: string[] | null;
  claimWithinDays?: number | null;
  allocationRequired?: boolean;
  templateCode?: string;
  accrual?: { tiers: { over: Paise; percent: number }[] } | null;
}

export interface ProgrammeView extends SeenProgramme {
  /** If the caller is a dealer, this is its allocation under the programme's budget. */
  allocation?: Budget;
  warnings?: string[];
}

function programmeOf({ actor, now }: Call, input: ProgrammeInput): Programme {
  const {
    teams,
    activities,
    categories = null,
    claimWithinDays = null,
    allocationRequired = false,
    templateCode = CLAIM_TEMPLATE_CODE,
    accrual,
    ...fields
  } = input;
  return {
    ...fields,
    teams: teams.map(({ region, ...people }) => ({ region: region ? regionName(region) : null, ...people })),
    activities: activities.map(
      ({ activityType, sharePercent = null, fixedAmount = null, cap = null, needsReceipts = false }) => ({
        activityType,
        sharePercent,
        ...(fixedAmount !== null && { fixedAmountPaise: fixedAmount }),
        capPaise: cap,
        needsReceipts,
      }),
    ),
    categories,
    claimWithinDays,
    allocationRequired,
    templateCode,
    tiers: (accrual?.tiers ?? []).map(({ over, percent }) => ({ overPaise: over, percent })),
    version: 1,
    savedAt: now(),
    savedBy: personOf(actor),
  };
}

async function checkedProgramme(call: Call, input: ProgrammeInput): Promise<Programme> {
  const programme = programmeOf(call, input);
  const errors = programmeErrors(programme);
  refuseIfInvalid(errors);
  const [lineage] = await lookUpAll(
    namedLineage(call, programme.budgetCode, 'budgetCode'),
    namedTemplate(call, programme.templateCode, 'DEALER_CLAIM'),
    ...programme.teams.flatMap((team, position) =>
      (['ownerEmail', 'departmentLeadEmail'] as const).map((field) =>
        namedWorker(call, team[field], `teams.${position}.${field}`),
      ),
    ),
  );
  assertWhollyInReach(await programmeInReach(call, programme));
  // A programme that has ended may keep its closed budget, so that it can still be corrected.
  if (programme.to >= today(call) && lineage.some(({ isClosed }) => isClosed))
    refuse(invalid('budgetCode', `${programme.budgetCode} is closed`, 'UNFIT_BUDGET'));
  if (programme.tiers.length > 0) refuseIf(whyCannotEarnFrom(lineage));
  return programme;
}

async function save(call: Call, programme: Programme, session: Tx): Promise<ProgrammeView> {
  await saveProgrammeAudited(call, programme, session);
  const regions = programme.teams.map(({ region }) => region);
  const warnings = [
    ...(await regionWarnings(call, regions, session)),
    ...(await blockedTeamWarnings(call, [programme], session)),
    ...(await allocationWarnings(call.db, programme, session)),
  ];
  if (programme.tiers.length > 0 && !programme.allocationRequired)
    warnings.push(
      `A dealer that has earned nothing can still claim from ${programme.budgetCode} itself, unless the programme requires an allocation.`,
    );
  return { ...programme, warnings };
}

export async function createProgramme(call: Call, input: ProgrammeInput): Promise<ProgrammeView> {
  const programme = await checkedProgramme(call, input);
  return commit(call, async (session) => {
    if ((await store.countProgrammes(call.db, session)) >= LIMITS.programmes)
      refuse(conflict('LIMIT_REACHED', `There can be at most ${LIMITS.programmes} programmes.`));
    return save(call, programme, session);
  });
}

/** New tiers apply to all of the programme's purchases, so `changes` lists the dealers whose earnings they change. */
export async function reviseProgramme(
  call: Call,
  input: ProgrammeInput,
  { dryRun = false } = {},
): Promise<ProgrammeView & Omit<UploadNotes<DealerEffect>, keyof FileNotes>> {
  const programme = await checkedProgramme(call, input);
  return (dryRun ? rehearse : commit)(
    call,
    async (session) => {
      const before =
        (await programmeInReach(call, await store.findProgramme(call.db, input.programmeCode, session))) ??
        refuse(notFound('programme'));
      assertWhollyInReach(before);
      const plan = await planRecalculation(call, before, programme, session);
      const planEdition = editionOfChanges(before.version, plan?.changes ?? []);
      if (!call.editions?.includes(planEdition)) assertUnchanged(call, EDITABLE.programme, before);
      if (plan && !dryRun)
        await saveGrants(call, plan, `The tiers of ${before.programmeCode} changed.`, session);
      const view = await save(call, { ...programme, version: before.version + 1 }, session);
      const warnings = [...(view.warnings ?? []), ...(plan?.warnings ?? [])];
      return { ...view, ...previewOfRecalculation(plan), warnings, dryRun, planEdition };
    },
    BULK_TIMEOUT_MS,
  );
}

/** Saves the programme with one address in place of another, and gives its new version. */
export async function replaceInProgramme(
  context: ActingContext,
  programme: Programme,
  [oldEmail, newEmail]: [string, string],
  changedBy: Person | null,
  session: Tx,
): Promise<number> {
  const version = programme.version + 1;
  const saved = { version, savedAt: context.now(), savedBy: changedBy && personOf(changedBy) };
  await saveProgrammeAudited(
    context,
    { ...withEmailReplaced(programme, oldEmail, newEmail), ...saved },
    session,
  );
  return version;
}

/**
 * Gives the budgets from the root down to the one that a dealer's claim under the programme uses. That is the
 * dealer's allocation if it has one, and otherwise the programme's own budget.
 */
export async function lineageFor(call: Call, { budgetCode }: Programme, dealer: User): Promise<Budget[]> {
  const [lineage, allocation] = await Promise.all([
    namedLineage(call, budgetCode, 'programmeCode'),
    findAllocations(call.db, [dealer.userId], budgetCode),
  ]);
  return [...lineage, ...allocation];
}

/** Gives the code of a programme whose money a claim on the last of these budgets would draw on. */
export async function programmeFundedBy(db: Db, lineage: Budget[]): Promise<string | null> {
  const budgetCode = programmeBudgetOf(lineage);
  return budgetCode && ((await store.programmeOnBudget(db, budgetCode))?.programmeCode ?? null);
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

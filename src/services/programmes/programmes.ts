import { whyCannotEarnFrom } from '../../domain/earnings/grants.ts';
import { LIMITS } from '../../domain/limits.ts';
import type { Paise } from '../../domain/money.ts';
import { regionName } from '../../domain/people/places.ts';
import { personOf, type Person } from '../../domain/people/user.ts';
import {
  programmeErrors,
  withEmailReplaced,
  type Programme,
  type Team,
} from '../../domain/programmes/programme.ts';
import { conflict, invalid, notFound, refuse, refuseIf, refuseIfInvalid } from '../../domain/refusal.ts';
import { CLAIM_TEMPLATE_CODE } from '../../domain/workflows/template.ts';
import { BULK_TIMEOUT_MS, type Tx } from '../../store/database/db.ts';
import * as store from '../../store/programmes/programmes.ts';
import { saveProgrammeAudited, type ActingContext } from '../audit-log/audit-log.ts';
import { namedLineage } from '../budgets/budgets.ts';
import { commit, rehearse, today, type Call } from '../context.ts';
import { editionOfChanges, type DealerEffect } from '../earnings/effects.ts';
import { saveGrants } from '../earnings/grants.ts';
import { planRecalculation, previewOfRecalculation } from '../earnings/recalculation.ts';
import { assertSamePlanOrUnchanged, EDITABLE } from '../editions.ts';
import type { PlanNotes } from '../imports/uploads.ts';
import { lookUpAll, namedWorker, regionWarnings } from '../people/named.ts';
import { namedTemplate } from '../requests/open.ts';
import { allocationWarnings } from './allocation-warnings.ts';
import { blockedTeamWarnings } from './blocked-teams.ts';
import type { ProgrammeView } from './find.ts';
import { assertWhollyInReach, programmeInReach } from './reach.ts';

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
  refuseIfInvalid(programmeErrors(programme));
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
): Promise<ProgrammeView & PlanNotes<DealerEffect>> {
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
      assertSamePlanOrUnchanged(call, planEdition, EDITABLE.programme, before);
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

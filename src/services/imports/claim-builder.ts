import {
  checkImported,
  finishedClaim,
  type ImportContext,
  type ImportedClaim,
} from '../../domain/claims/imported-claim.ts';
import { liveClaim } from '../../domain/claims/live-import.ts';
import { unique } from '../../domain/lists.ts';
import { isDealer, isStaff, type User } from '../../domain/people/user.ts';
import { invalid, refuse, refuseIf } from '../../domain/refusal.ts';
import { CLAIM_TEMPLATE_CODE } from '../../domain/workflows/template.ts';
import { newId } from '../../platform/ids.ts';
import { findAncestors, findBudgets } from '../../store/budgets/budgets.ts';
import { contentHashOf } from '../../store/claims/import.ts';
import { findUsersBy } from '../../store/people/users.ts';
import { pendingWriteOf, type PendingWrite } from '../../store/requests/pending-write.ts';
import { latestTemplate } from '../../store/workflows/templates.ts';
import type { ActingContext } from '../audit-log/audit-log.ts';
import type { AppContext } from '../context.ts';
import { knownOrRefuse } from '../people/named.ts';
import { programmeFundedBy } from '../programmes/funding.ts';
import { currentCalendar } from '../workflows/calendar.ts';

export interface BuiltClaim {
  write: PendingWrite;
  contentHash: string;
}

const KNOWN_PEOPLE = 20_000;

/** Looks people up, with a cache. Inactive people are found too, because imported claims are history. */
function peopleBy(
  { db }: AppContext,
  field: 'employeeId' | 'email',
): (keys: string[]) => Promise<Map<string | null, User>> {
  const known = new Map<string | null, User>();
  return async (keys) => {
    for (const user of await findUsersBy(
      db,
      field,
      unique(keys).filter((key) => !known.has(key)),
    ))
      known.set(user[field], user);
    const found = new Map(
      keys.flatMap((key) => (known.has(key) ? [[key, known.get(key) as User] as const] : [])),
    );
    if (known.size > KNOWN_PEOPLE) known.clear();
    return found;
  };
}

type Funding = Pick<ImportContext, 'lineage' | 'programmeOnBudget'>;

async function fundingByCode({ db }: AppContext, codes: string[]): Promise<Map<string, Funding>> {
  const fundings = new Map<string, Funding>();
  for (const budget of await findBudgets(db, unique(codes))) {
    const lineage = [...(await findAncestors(db, budget)), budget];
    fundings.set(budget.budgetCode, { lineage, programmeOnBudget: await programmeFundedBy(db, lineage) });
  }
  return fundings;
}

/**
 * Builds claims in two stages, so that a batch needs few queries. The function that this gives looks up all people
 * and budgets that a batch names. It gives a second function, which builds or refuses one claim of that batch.
 */
export function claimBuilder(
  context: ActingContext,
): (claims: ImportedClaim[]) => Promise<(claim: ImportedClaim) => BuiltClaim> {
  const dealersBy = peopleBy(context, 'employeeId');
  const usersBy = peopleBy(context, 'email');
  return async (claims) => {
    const live = claims.filter(({ status }) => status === 'PENDING');
    const template = live.length > 0 ? await latestTemplate(context.db, CLAIM_TEMPLATE_CODE) : null;
    const calendar = await currentCalendar(context);
    const dealers = await dealersBy(claims.map(({ dealerCode }) => dealerCode));
    const users = await usersBy(
      claims.flatMap(({ initiatorEmail, departmentLeadEmail }) =>
        [initiatorEmail, departmentLeadEmail ?? []].flat(),
      ),
    );
    const approvers = await usersBy([
      ...live.flatMap(({ initiatorEmail }) => users.get(initiatorEmail)?.managerEmail ?? []),
      ...(template?.levels.flatMap(({ emails }) => emails) ?? []),
    ]);
    const fundings = await fundingByCode(
      context,
      claims.flatMap(({ budgetCode }) => budgetCode ?? []),
    );
    const staff = (email: string, path: string): User => {
      const user = users.get(email);
      return user && isStaff(user) ? user : refuse(invalid(path, `${email} is not known as staff`));
    };

    return (given) => {
      const { dealerCode, initiatorEmail, departmentLeadEmail, budgetCode, createdAt } = given;
      const now = context.now();
      const dealer = dealers.get(dealerCode);
      if (!dealer || !isDealer(dealer)) refuse(invalid('dealerCode', `${dealerCode} is not a known dealer`));
      const initiator = staff(initiatorEmail, 'initiatorEmail');
      const common = {
        requestId: newId(createdAt),
        dealer,
        initiator,
        now,
        departmentLead: departmentLeadEmail ? staff(departmentLeadEmail, 'departmentLeadEmail') : null,
        ...(budgetCode
          ? (fundings.get(budgetCode) ?? refuse(invalid('budgetCode', `${budgetCode} is not a known budget`)))
          : { lineage: [], programmeOnBudget: null }),
        importer: context.actor ?? null,
        zone: context.config.TIME_ZONE,
        newId: () => newId(now),
      };
      refuseIf(checkImported(given, common));
      const superior = approvers.get(initiator.managerEmail);
      const manager = superior?.isActive ? superior : undefined;
      const named = (email: string, path: string): User => knownOrRefuse(approvers.get(email), email, path);
      const result =
        given.status === 'PENDING' && template
          ? liveClaim(given, {
              ...common,
              departmentLead: common.departmentLead ?? manager ?? null,
              template,
              calendar,
              manager,
              named,
            })
          : finishedClaim(given, common);
      const contentHash = contentHashOf(result.request);
      const events = result.events.map((event, position) =>
        position === 0 ? { ...event, details: { ...event.details, digest: contentHash } } : event,
      );
      return { write: pendingWriteOf(null, { ...result, events }, now), contentHash };
    };
  };
}

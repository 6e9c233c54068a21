import { outletsOf } from '../../domain/access/outlets.ts';
import { can } from '../../domain/access/permissions.ts';
import { isLimited, reachOf } from '../../domain/access/reach.ts';
import { assertDayRange, type DayRange } from '../../domain/calendar/days.ts';
import { notGrantedPaise, type Earnings } from '../../domain/earnings/earnings.ts';
import { whyNotGranted, type Earner } from '../../domain/earnings/grants.ts';
import type { Purchase } from '../../domain/earnings/purchase.ts';
import { groupBy, unique } from '../../domain/lists.ts';
import { isStaff, type User } from '../../domain/people/user.ts';
import type { Programme } from '../../domain/programmes/programme.ts';
import type { Page, PageRequest } from '../../domain/queries.ts';
import { notFound, refuse } from '../../domain/refusal.ts';
import { inTransaction } from '../../store/database/db.ts';
import * as store from '../../store/earnings/earnings.ts';
import * as purchases from '../../store/earnings/purchases.ts';
import { dealerAndMemberIdsIn, userIdsCalled } from '../../store/people/directory.ts';
import { usersByIds } from '../../store/people/users.ts';
import { allProgrammes, findProgramme } from '../../store/programmes/programmes.ts';
import { today, type Call } from '../context.ts';
import { dealerToRead } from '../people/named.ts';
import { programmeInReach, programmesInReach } from '../programmes/reach.ts';
import { withBudget, withEarners } from './grants.ts';

/** Gives the dealers that the caller may see and has asked for, or nothing if that is all of them. */
async function dealerIdsFor(call: Call, dealerCode: string | undefined): Promise<string[] | undefined> {
  const { db, actor } = call;
  if (dealerCode !== undefined) {
    const dealer = await dealerToRead(call, dealerCode, 'budgets.read');
    return dealer ? [dealer.userId] : [];
  }
  if (!can(actor, 'budgets.read')) return outletsOf(actor).map(({ userId }) => userId);
  return isLimited(actor) ? dealerAndMemberIdsIn(db, reachOf(actor)) : undefined;
}

/** Gives what is in both lists. A missing list stands for everything. */
function inBoth(one: string[] | undefined, other: string[] | undefined): string[] | undefined {
  const allowed = new Set(other);
  return one && other ? one.filter((value) => allowed.has(value)) : (one ?? other);
}

export interface EarningsQuery {
  programmeCode?: string;
  dealerCode?: string;
  q?: string | null;
  waiting?: boolean;
}

async function filterOf(
  call: Call,
  { programmeCode, dealerCode, q, waiting }: EarningsQuery,
): Promise<store.EarningsFilter> {
  const { db, actor } = call;
  const reached = isLimited(actor) ? await programmesInReach(call, await allProgrammes(db)) : undefined;
  return {
    programmeCodes: inBoth(
      programmeCode === undefined ? undefined : [programmeCode],
      reached?.map((programme) => programme.programmeCode),
    ),
    dealerIds: inBoth(await dealerIdsFor(call, dealerCode), q ? await userIdsCalled(db, q) : undefined),
    isWaiting: waiting,
  };
}

export interface EarningsRow extends Earner {
  earnings: Earnings;
  programme: Programme;
  /** Is null unless something is earned and not granted. */
  whyNotGranted: string | null;
}

/** A dealer keeps seeing its earnings after the programme has ended. */
export async function listEarnings(
  call: Call,
  query: EarningsQuery & PageRequest,
): Promise<Page<EarningsRow>> {
  const { db } = call;
  const page = await store.listEarnings(db, await filterOf(call, query), query);
  if (page.items.length === 0) return { ...page, items: [] };
  // The earnings are read again together with their allocations, so that all figures are of one instant.
  const items = await inTransaction(db, async (session) => {
    const rows: EarningsRow[] = [];
    const found = await store.findEarnings(db, page.items, session);
    for (const [programmeCode, own] of groupBy(found, (earnings) => earnings.programmeCode)) {
      const programme = (await findProgramme(db, programmeCode, session)) ?? refuse(notFound('programme'));
      const { parent } = await withBudget(db, programme, session);
      const stored = own.map((earnings) => ({ before: earnings }));
      for (const { before: earnings, ...earner } of await withEarners(
        db,
        programme.budgetCode,
        stored,
        session,
      )) {
        const why = notGrantedPaise(earnings) > 0 ? whyNotGranted(parent, earner, today(call)) : null;
        rows.push({ ...earner, earnings, programme, whyNotGranted: why });
      }
    }
    return rows;
  });
  return { ...page, items };
}

export type { EarningsTotals } from '../../store/earnings/earnings.ts';

export const totalEarnings = async (call: Call, query: EarningsQuery): Promise<store.EarningsTotals> =>
  store.sumEarnings(call.db, await filterOf(call, query));

export interface PurchaseQuery extends DayRange {
  dealerCode?: string;
  q?: string | null;
  voided?: boolean;
}

export type PurchaseRow = Purchase & { dealer: User | undefined };

/** A dealer gets only its own purchases, and so learns nothing of a programme in which it has none. */
export async function listPurchases(
  call: Call,
  programmeCode: string,
  query: PurchaseQuery & PageRequest,
): Promise<Page<PurchaseRow>> {
  const { db, actor } = call;
  const { from, to, q, voided = false } = query;
  assertDayRange(query);
  if (isStaff(actor) && !(await programmeInReach(call, await findProgramme(db, programmeCode))))
    refuse(notFound('programme'));
  const dealerIds = await dealerIdsFor(call, query.dealerCode);
  const search = q ? { text: q, dealerIds: await userIdsCalled(db, q) } : undefined;
  const page = await purchases.listPurchases(
    db,
    { programmeCode, dealerIds, search, from, to, isVoided: voided },
    query,
  );
  const byId = await usersByIds(db, unique(page.items.map(({ dealerId }) => dealerId)));
  return {
    ...page,
    items: page.items.map((purchase) => ({ ...purchase, dealer: byId.get(purchase.dealerId) })),
  };
}

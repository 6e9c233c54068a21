import { regionsWithin } from '../../domain/access/reach.ts';
import { assertDayRange, type DayRange } from '../../domain/calendar/days.ts';
import { UNPAID_STATES } from '../../domain/claims/claim.ts';
import { sourceFor, type Cube, type CUBES, type MoneyCube, type Source } from '../../domain/kpis/cubes.ts';
import * as money from '../../domain/kpis/money-reports.ts';
import { periodsCovering } from '../../domain/kpis/periods.ts';
import type { PackedKpiTable } from '../../domain/kpis/table.ts';
import { turnaround, withApproversNamed, type TurnaroundRow } from '../../domain/kpis/turnaround-report.ts';
import { regionName, stateName } from '../../domain/people/places.ts';
import { RUNNING_STATUSES } from '../../domain/workflows/workflow.ts';
import { conditionsOf, type ClaimQuery } from '../../store/claims/filters.ts';
import { readKpi, type RollupSnapshot } from '../../store/kpis/load.ts';
import { countLive } from '../../store/kpis/sources.ts';
import { findPeople } from '../../store/people/users.ts';
import { filterContextOf } from '../claims/search.ts';
import { today, type AppContext, type Call } from '../context.ts';

export interface Report<Row> extends Omit<RollupSnapshot, 'packs'> {
  rows: Row[];
}

/** A report that was counted from the source lacks no change. */
export const countedNow = <Row>({ now }: AppContext, rows: Row[]): Report<Row> => ({
  rows,
  computedAt: now(),
  stale: false,
});

async function fromRollups<Row>(
  { db }: AppContext,
  source: Source,
  cube: Cube,
  range: DayRange,
  rowsOf: (packs: PackedKpiTable[]) => Row[],
): Promise<Report<Row>> {
  assertDayRange(range);
  const { packs, computedAt, stale } = await readKpi(db, source, cube, periodsCovering(range));
  return { rows: rowsOf(packs), computedAt, stale };
}

/** No rollup is kept by these together with another grouping, so a KPI that is cut by them may have to count live. */
const CUTS = ['dealerCode', 'programmeCode', 'budgetCode', 'activityType'] as const;

type MoneyQuery = Pick<ClaimQuery, 'from' | 'to' | 'dateBasis' | 'region' | 'state' | (typeof CUTS)[number]>;

const cutsIn = (query: MoneyQuery): (typeof CUTS)[number][] =>
  CUTS.filter((name) => query[name] !== undefined);

const placesOf = ({ actor }: Call, { region, state }: MoneyQuery): money.RowFilter => ({
  regions: regionsWithin(actor, region?.map(regionName)),
  states: state?.map(stateName),
});

/** Only such claims add anything to these cubes, so a live count need read no others. */
const ONLY: Partial<Record<MoneyCube, ClaimQuery>> = {
  unpaid: { settlementState: UNPAID_STATES },
  waiting: { status: RUNNING_STATUSES },
};

async function moneyReport<Row>(
  call: Call,
  cube: MoneyCube,
  query: MoneyQuery,
  rowsOf: (packs: PackedKpiTable[], filter: money.RowFilter) => Row[],
): Promise<Report<Row>> {
  const basis = query.dateBasis ?? 'opened';
  const places = placesOf(call, query);
  if (cutsIn(query).length === 0)
    return fromRollups(call, sourceFor(basis), cube, query, (packs) => rowsOf(packs, places));

  // A KPI counts by region alone. A claim of another region that names the caller stays out, as in the rollups.
  const context = await filterContextOf(call, query);
  const conditions = conditionsOf(
    { ...query, ...ONLY[cube], region: places.regions },
    { ...context, scope: { ...context.scope, claimsIn: 'ALL' } },
  );
  // The time is taken before the count, so that the figures lack no change from before it.
  const report = countedNow<Row>(call, []);
  const packs = await countLive(call.db, { cube, conditions, basis, zone: context.zone });
  return { ...report, rows: rowsOf(packs, places) };
}

/** The rollups of these cubes can be cut by their own key. One dealer has few claims, so those are counted live. */
const CUBE_OF_CUT: Partial<Record<string, MoneyCube>> = {
  programmeCode: 'programme',
  budgetCode: 'budget',
  activityType: 'activityType',
};

export function budgetVsActual(
  call: Call,
  query: MoneyQuery & { groupBy: money.BudgetGroup },
): Promise<Report<money.ClaimsRow>> {
  const rowsOf = (packs: PackedKpiTable[], filter: money.RowFilter): money.ClaimsRow[] =>
    money.budgetVsActual(packs, filter, query.groupBy, call.config.FINANCIAL_YEAR_START_MONTH);
  const cube = money.cubeFor(query.groupBy);
  const [cut, ...otherCuts] = cutsIn(query);
  const ownCube = cut && otherCuts.length === 0 ? CUBE_OF_CUT[cut] : undefined;
  // The groups by place and by period use the cube by status, but any other holds them too.
  if (!cut || !ownCube || (cube !== ownCube && cube !== 'status'))
    return moneyReport(call, cube, query, rowsOf);
  return moneyReport(call, ownCube, { ...query, [cut]: undefined }, (packs, places) =>
    rowsOf(packs, { ...places, values: query[cut] }),
  );
}

export const expenseCategories = (call: Call, query: MoneyQuery): Promise<Report<money.AmountRow>> =>
  moneyReport(call, 'category', query, money.expenseCategories);

export const pipeline = (call: Call, query: MoneyQuery): Promise<Report<money.ClaimsRow>> =>
  moneyReport(call, 'status', query, money.pipeline);

export const ageing = (call: Call, query: MoneyQuery): Promise<Report<money.AmountRow>> =>
  moneyReport(call, 'unpaid', query, (packs, filter) => money.ageing(packs, filter, today(call)));

export const waiting = (call: Call, query: MoneyQuery): Promise<Report<money.WaitingRow>> =>
  moneyReport(call, 'waiting', query, (packs, filter) => money.waiting(packs, filter, today(call)));

export async function turnaroundTimes(
  context: AppContext,
  query: DayRange & { groupBy: (typeof CUBES.decisions)[number] },
): Promise<Report<TurnaroundRow>> {
  const found = await fromRollups(context, 'decisions', query.groupBy, query, turnaround);
  if (query.groupBy !== 'approver') return found;
  const userIds = found.rows.map(({ key }) => key);
  return { ...found, rows: withApproversNamed(found.rows, await findPeople(context.db, userIds)) };
}

import type { Permission } from '../../domain/access/permissions.ts';
import { formatInstant } from '../../domain/calendar/days.ts';
import { CUBES } from '../../domain/kpis/cubes.ts';
import { BUDGET_GROUPS } from '../../domain/kpis/money-reports.ts';
import { LIMITS } from '../../domain/limits.ts';
import { boolean, integer } from '../../platform/shapes/fields.ts';
import { daysQuery, formatQuery, placeQuery } from '../../platform/shapes/query.ts';
import {
  described,
  list,
  nullable,
  object,
  oneOf,
  optional,
  withDefault,
  type ObjectOf,
  type Shape,
} from '../../platform/shapes/shape.ts';
import { CLAIM_PARAMETERS } from '../../services/claims/search.ts';
import type { Call } from '../../services/context.ts';
import { budgeted, expiringAllocations, EXPIRY_GROUPS } from '../../services/kpis/budgets.ts';
import { rebuildKpis } from '../../services/kpis/refresh.ts';
import * as reports from '../../services/kpis/reports.ts';
import { exported, spreadsheet } from '../routing/exports.ts';
import { json, type Download } from '../routing/replies.ts';
import { route } from '../routing/route.ts';
import { instant } from '../routing/views.ts';
import {
  amountRowView,
  budgetedRowView,
  budgetRowView,
  expiringRowView,
  pipelineRowView,
  turnaroundRowView,
  waitingRowView,
  type KpiView,
} from './present.ts';

const meta = object({ computedAt: nullable(instant), stale: boolean });

/** The reader of a mailed file sees no header, and must be able to tell a lag of seconds from one of days. */
function staleWarning(computedAt: Date | null, zone: string): string {
  const counted = computedAt ? ` All before ${formatInstant(computedAt, zone)} is counted.` : '';
  return `The figures in this file may lack changes that are not counted yet.${counted}`;
}

const FRESHNESS_HEADERS = {
  'Kpi-Stale': '`true` if the figures may lack changes that are not counted yet, or else `false`',
  'Kpi-Computed-At': 'All before this time is counted. It is left out where `meta.computedAt` is null',
};

const freshnessOf = (
  { stale, computedAt }: reports.Report<unknown>,
  zone: string,
): Pick<Download, 'headers' | 'warnings'> => ({
  headers: { 'Kpi-Stale': String(stale), ...(computedAt && { 'Kpi-Computed-At': computedAt.toISOString() }) },
  warnings: stale ? [staleWarning(computedAt, zone)] : [],
});

interface Kpi<Name, Fields, Row, Out> {
  name: Name;
  summary: string;
  needs?: Permission;
  query: Fields;
  row: KpiView<Row, Out>;
  report: (call: Call, query: ObjectOf<Fields>) => Promise<reports.Report<Row>>;
}

/** Each KPI is two routes: its figures, and their export. */
function kpi<Name extends string, Fields extends Record<string, Shape<unknown>>, Row, Out>({
  name,
  summary,
  needs = 'kpis.read',
  query,
  row,
  report,
}: Kpi<Name, Fields, Row, Out>) {
  const shared = { method: 'get', needs } as const;
  const figures = json(
    object({ data: list(row.shape), meta }),
    ({ rows, computedAt, stale }: reports.Report<Row>, call) => ({
      data: rows.map((each) => row.present(each, call)),
      meta: { computedAt, stale },
    }),
  );
  const exportQuery = object({ ...query, ...formatQuery }) as Shape<
    ObjectOf<Fields> & ObjectOf<typeof formatQuery>
  >;
  return [
    route({
      ...shared,
      path: `/kpis/${name}`,
      summary,
      query: object(query),
      returns: figures,
      handle: (call, input) => report(call, input.query),
    }),
    route({
      ...shared,
      path: `/kpis/${name}/export`,
      summary: 'Export the same figures; the headers Kpi-Stale and Kpi-Computed-At say how fresh they are',
      isHeavy: true,
      query: exportQuery,
      returns: { ...spreadsheet, headers: FRESHNESS_HEADERS },
      handle: async (call, input) => {
        const counted = await report(call, input.query);
        const file = await exported(name, input.query.format, {
          columns: row.columns,
          pages: [counted.rows],
        });
        return { ...file, ...freshnessOf(counted, call.config.TIME_ZONE) };
      },
    }),
  ];
}

const { dateBasis, dealerCode, programmeCode, budgetCode, activityType } = CLAIM_PARAMETERS;
const query = { ...daysQuery, dateBasis, ...placeQuery, dealerCode, programmeCode, budgetCode, activityType };

export const kpiRoutes = [
  ...kpi({
    name: 'budget-vs-actual',
    summary: 'Compare what was proposed, approved and utilized',
    query: { groupBy: withDefault(oneOf(BUDGET_GROUPS), 'region'), ...query },
    row: budgetRowView,
    report: reports.budgetVsActual,
  }),
  ...kpi({
    name: 'expense-categories',
    summary: 'Split the utilized budget by category',
    query,
    row: amountRowView,
    report: reports.expenseCategories,
  }),
  ...kpi({
    name: 'pipeline',
    summary: 'Count claims by status',
    query,
    row: pipelineRowView,
    report: reports.pipeline,
  }),
  ...kpi({
    name: 'ageing',
    summary: 'Age what is approved but unpaid, in days since approval',
    query,
    row: amountRowView,
    report: reports.ageing,
  }),
  ...kpi({
    name: 'waiting',
    summary: 'Count the claims in progress by their level, and by the days that they have waited there',
    query,
    row: waitingRowView,
    report: reports.waiting,
  }),
  ...kpi({
    name: 'budgeted',
    needs: 'budgets.read',
    summary: "Spread the budgets' amounts over their months",
    query: { ...daysQuery, region: placeQuery.region },
    row: budgetedRowView,
    report: budgeted,
  }),
  ...kpi({
    name: 'expiring-allocations',
    needs: 'budgets.read',
    summary: 'List what dealers have left of the allocations that will expire, the soonest first',
    query: {
      groupBy: withDefault(oneOf(EXPIRY_GROUPS), 'allocation'),
      region: placeQuery.region,
      limit: described(optional(integer(1, LIMITS.pageSize)), 'Gives only the first rows'),
    },
    row: expiringRowView,
    report: expiringAllocations,
  }),
  ...kpi({
    name: 'turnaround',
    needs: 'turnaround.read',
    summary: 'Measure how long decisions take, by the day of the decision',
    query: { groupBy: withDefault(oneOf(CUBES.decisions), 'level'), ...daysQuery },
    row: turnaroundRowView,
    report: reports.turnaroundTimes,
  }),
  route({
    method: 'post',
    path: '/kpis/refresh',
    summary: 'Rebuild every rollup',
    needs: 'system.write',
    status: 202,
    returns: json(object({ data: object({ accepted: boolean }) }), () => ({ data: { accepted: true } })),
    handle: rebuildKpis,
  }),
];

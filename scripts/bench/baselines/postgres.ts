import type pg from 'pg';
import { dayOf } from '../../../src/domain/calendar/days.ts';
import { ZONE } from '../data.ts';
import { boundsOf, inRupees, PAGE, valuesOf, type Query } from './query.ts';

const SIGNS = { gt: '>', gte: '>=', lt: '<', lte: '<=' };
const COLUMNS = {
  region: 'region',
  state: 'state',
  dealerCode: 'code',
  status: 'status',
  settlementState: 'settlement',
  pendingWithId: 'pending_with',
};

function whereOf(query: Query, values: unknown[]): string {
  const bind = (value: unknown): string => `$${values.push(value)}`;
  const among = (column: string, given: string[] | undefined): string[] =>
    given ? [`${column} IN (${given.map(bind).join()})`] : [];
  const within = (column: string, name: string): string[] =>
    boundsOf(query, name).map(([operator, paise]) => `${column} ${SIGNS[operator]} ${bind(paise)}`);
  const folded = (name: string): string[] | undefined =>
    valuesOf(query, name)?.map((value) => value.toLowerCase());
  const ofCategory = [...among('k.category', folded('category')), ...within('k.amount', 'categoryAmount')];
  return [
    'true',
    ...Object.entries(COLUMNS).flatMap(([name, column]) => among(column, valuesOf(query, name))),
    ...among('activity_key', folded('activityType')),
    ...within('utilized', 'utilizedBudget'),
    ...within('approved', 'approvedBudget'),
    ...(query.has('from') ? [`opened BETWEEN ${bind(query.get('from'))} AND ${bind(query.get('to'))}`] : []),
    ...(ofCategory.length > 0
      ? [`EXISTS (SELECT FROM categories k WHERE k.id = c.id AND ${ofCategory.join(' AND ')})`]
      : []),
  ].join(' AND ');
}

export async function filterClaims(pool: pg.Pool, query: Query): Promise<object[]> {
  const sort = query.get('sort') ?? '-createdAt';
  const direction = sort.startsWith('-') ? 'DESC' : 'ASC';
  const order = `ORDER BY ${sort.endsWith('utilizedBudget') ? `utilized ${direction}, ` : ''}id ${direction}`;
  const values: unknown[] = [];
  const page = `SELECT * FROM claims c WHERE ${whereOf(query, values)} ${order} LIMIT ${PAGE + 1}`;
  return (
    await pool.query<object>(
      `SELECT id AS "requestId", * FROM (${page}) page JOIN workflows USING (id) ${order}`,
      values,
    )
  ).rows.slice(0, PAGE);
}

const SUMS =
  'sum(proposed) AS "proposedBudget", sum(approved) AS "approvedBudget", sum(utilized) AS "utilizedBudget", sum(payable) AS "payableAmount"';
const START_YEAR = "extract(year FROM opened - interval '3 months')";

const KEYS: Record<string, [group: string, label?: string]> = {
  region: ['region'],
  state: ['state'],
  dealer: ['code'],
  activityType: ['activity'],
  pipeline: ['status'],
  month: [
    "date_trunc('month', opened::timestamp)",
    "to_char(date_trunc('month', opened::timestamp), 'YYYY-MM')",
  ],
  financialYear: [START_YEAR, `${START_YEAR} || '-' || (${START_YEAR} - 1999)`],
};

function kpiSql(kpi: string, query: Query, where: string): string {
  if (kpi === 'expense-categories') {
    const tables = query.has('from') ? 'categories JOIN claims c USING (id)' : 'categories';
    return `SELECT label AS key, count(*) AS claims, sum(amount) AS amount FROM ${tables} WHERE amount > 0 AND ${where} GROUP BY 1`;
  }
  if (kpi === 'ageing') {
    const age = `date '${dayOf(new Date(), ZONE)}' - decided`;
    const key = `CASE WHEN ${age} <= 30 THEN '0-30' WHEN ${age} <= 60 THEN '31-60' WHEN ${age} <= 90 THEN '61-90' ELSE 'over 90' END`;
    return `SELECT ${key} AS key, count(*) AS claims, sum(payable) AS amount FROM claims c WHERE settlement IN ('AWAITING_INVOICE', 'AWAITING_CREDIT_NOTE') AND ${where} GROUP BY 1`;
  }
  const [group = '', label = group] = KEYS[query.get('groupBy') ?? kpi] ?? [];
  return `SELECT ${label} AS key, count(*) AS claims, ${SUMS} FROM claims c WHERE ${where} GROUP BY ${group}`;
}

export async function groupClaims(pool: pg.Pool, kpi: string, query: Query): Promise<object[]> {
  const values: unknown[] = [];
  return (
    await pool.query<Record<string, unknown>>(kpiSql(kpi, query, whereOf(query, values)), values)
  ).rows.map(inRupees);
}

export async function sumClaimsInPostgres(pool: pg.Pool, query: Query): Promise<object> {
  const values: unknown[] = [];
  const sums = `count(*) AS claims, sum(approved) AS "approvedBudget", sum(utilized) AS "utilizedBudget",
    sum(payable) AS "payableAmount", sum(payable) FILTER (WHERE settlement LIKE 'AWAITING%') AS "unpaidAmount"`;
  const { rows } = await pool.query<Record<string, unknown>>(
    `SELECT ${sums} FROM claims c WHERE ${whereOf(query, values)}`,
    values,
  );
  return inRupees(rows[0] ?? {});
}

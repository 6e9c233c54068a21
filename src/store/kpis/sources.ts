import type { Document } from 'mongodb';
import type { ClaimDocument } from '../../../models/dealer-claim.ts';
import { dayOf, monthOf, startOfDay, type Month, type Span } from '../../domain/calendar/days.ts';
import type { DateBasis } from '../../domain/claims/dates.ts';
import {
  countClaim,
  countDecision,
  CUBES,
  type ClaimFacts,
  type KpiTables,
  type MoneyCube,
  type Source,
} from '../../domain/kpis/cubes.ts';
import { pack, type PackedKpiTable } from '../../domain/kpis/table.ts';
import { LIMITS } from '../../domain/limits.ts';
import { invalid, refuse } from '../../domain/refusal.ts';
import { memoize } from '../../domain/lists.ts';
import { timeOfId } from '../../platform/ids.ts';
import { approvedCondition, settledCondition, type Condition } from '../claims/conditions.ts';
import { readInParts } from '../claims/in-parts.ts';
import type { Db, Tx } from '../database/db.ts';
import { allOf, idsIn } from '../database/filters.ts';

const FIGURES = ['budgetTracking', 'revisionCount', 'recoveries'];

/** The fields of a claim that each cube is counted from, besides its place. */
const CUBE_FIELDS: Record<MoneyCube, string[]> = {
  status: ['status', ...FIGURES],
  activityType: ['activityType', ...FIGURES],
  dealer: ['dealer.code', 'dealer.name', ...FIGURES],
  budget: ['budgetCode', ...FIGURES],
  programme: ['programmeCode', ...FIGURES],
  category: ['category', 'categoryLabel', 'categoryTotalPaise'].map(
    (field) => `completion.expenses.${field}`,
  ),
  unpaid: ['settlementState', 'decidedAt', 'budgetTracking'],
  waiting: ['levelName', 'waitingSince'],
};

const DATE_FIELDS = { opened: '_id', approved: 'decidedAt', settled: 'settledOn' } as const;

function projectionFor(basis: DateBasis, cubes: readonly MoneyCube[]): Document {
  const fields = [
    'dealer.region',
    'dealer.state',
    DATE_FIELDS[basis],
    ...cubes.flatMap((cube) => CUBE_FIELDS[cube]),
  ];
  return { _id: 0, ...Object.fromEntries(fields.map((field) => [field, 1])) };
}

const DECISION_FIELDS = {
  _id: 0,
  at: 1,
  templateType: 1,
  'actor.userId': 1,
  'level.levelName': 1,
  turnaround: 1,
};

function categoriesOf({ completion }: ClaimDocument): ClaimFacts['categories'] {
  const categories = new Map<unknown, ClaimFacts['categories'][number]>();
  for (const { category, categoryLabel = '', categoryTotalPaise = 0 } of completion?.expenses ?? []) {
    if (categoryTotalPaise > 0 && !categories.has(category))
      categories.set(category, [categoryLabel, categoryTotalPaise]);
  }
  return [...categories.values()];
}

const factsOf = (claim: ClaimDocument): ClaimFacts =>
  Object.assign(claim, { categories: categoriesOf(claim) });

/** Makes a function that gives the instant at which a claim counts. A settlement has only a day, so it is its start. */
function instantReader(basis: DateBasis, zone: string): (claim: ClaimDocument) => Date {
  const startOf = memoize((day) => startOfDay(day, zone));
  if (basis === 'settled') return ({ settledOn }) => startOf(settledOn ?? '');
  return basis === 'approved' ? ({ decidedAt }) => decidedAt ?? new Date(0) : ({ _id }) => timeOfId(_id);
}

function claimsIn(basis: DateBasis, span: Span, zone: string): { filter: Document; hint: string } {
  if (basis === 'opened') return { filter: allOf(idsIn(span)), hint: '_id_' };
  if (basis === 'approved') return { filter: approvedCondition(span).filter, hint: 'approvedAt' };
  const { since, before } = span;
  const days = { from: since && dayOf(since, zone), to: before && dayOf(new Date(+before - 1), zone) };
  return { filter: settledCondition(days).filter, hint: 'settledOn' };
}

export interface Recount {
  source: Source;
  span: Span;
  zone: string;
  /**
   * Gives the tables into which something that happened at this instant is counted. It is called in the order
   * of time.
   */
  tablesAt: (instant: Date) => KpiTables;
}

/** Counts afresh the claims or the decisions that a source has in a span of time. */
export async function recount(db: Db, { source, span, zone, tablesAt }: Recount, session: Tx): Promise<void> {
  const options = { session, batchSize: 5_000 };
  if (source !== 'decisions') {
    const basis = source === 'claims' ? 'opened' : source;
    const { filter, hint } = claimsIn(basis, span, zone);
    const instantOf = instantReader(basis, zone);
    const claims = db.driver.claims.find(filter, {
      ...options,
      hint,
      sort: { [DATE_FIELDS[basis]]: 1 },
      projection: projectionFor(basis, CUBES[source]),
    });
    for await (const claim of claims) countClaim(tablesAt(instantOf(claim)), factsOf(claim), zone);
  } else {
    const decisions = db.driver.trail.find(
      { at: { $gte: span.since, $lt: span.before }, 'turnaround.usedMs': { $gte: 0 } },
      { ...options, hint: 'decisions', sort: { at: 1 }, projection: DECISION_FIELDS },
    );
    for await (const decision of decisions) countDecision(tablesAt(decision.at), decision);
  }
}

/** Time zone arithmetic is slow, and all days but a month's first and last are in that month in every zone. */
function monthAt(instant: Date, zone: string): Month {
  const date = instant.getUTCDate();
  return monthOf(date > 1 && date < 28 ? instant.toISOString() : dayOf(instant, zone));
}

const TOO_MANY = invalid(
  'from',
  `must be later: with these filters a KPI counts at most ${LIMITS.claimsCountedLive.toLocaleString('en')} claims`,
);

export interface LiveCount {
  cube: MoneyCube;
  conditions: Condition[];
  basis: DateBasis;
  zone: string;
}

/**
 * Counts the claims that meet some conditions into one cube, in the form of its rollups. Only the cube by status is
 * shown by month, so the others have one table for all time.
 */
export async function countLive(
  db: Db,
  { cube, conditions, basis, zone }: LiveCount,
): Promise<PackedKpiTable[]> {
  const cubes = [cube];
  const projection = projectionFor(basis, cubes);
  const instantOf = instantReader(basis, zone);
  const periods = new Map<string, KpiTables>();
  let counted = 0;
  await readInParts(db, conditions, async (filter, options) => {
    for await (const claim of db.driver.claims.find(filter, { ...options, projection, batchSize: 2_000 })) {
      if (++counted > LIMITS.claimsCountedLive) refuse(TOO_MANY);
      const period = cube === 'status' ? monthAt(instantOf(claim), zone) : '';
      const tables = periods.get(period) ?? (new Map() as KpiTables);
      periods.set(period, tables);
      countClaim(tables, factsOf(claim), zone, cubes);
    }
  });
  return [...periods].map(([period, tables]) => pack(period, [...(tables.get(cube) ?? [])]));
}

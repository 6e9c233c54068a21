import type { Db, Document } from 'mongodb';
import type { ClaimDocument } from '../../../models/dealer-claim.ts';
import type { WorkflowDocument } from '../../../models/workflow-request.ts';
import { dayOf } from '../../../src/domain/calendar/days.ts';
import { idsIn } from '../../../src/store/database/filters.ts';
import { ZONE } from '../data.ts';
import { boundsOf, FIGURES, inRupees, PAGE, spanIn, TIME_LIMIT_MS, type Query } from './query.ts';

const CLAIM_FIELDS = {
  requestNumber: 1,
  activityType: 1,
  dealer: 1,
  budgetTracking: 1,
  settlementState: 1,
  status: 1,
};
const WORKFLOW_FIELDS = { title: 1, currentLevel: 1, dueAt: 1, createdAt: 1 };
const OPTIONS = { maxTimeMS: TIME_LIMIT_MS };
const NEWEST = { ...OPTIONS, sort: { _id: -1 }, limit: PAGE + 1, batchSize: PAGE + 2 } as const;

function filterOf(query: Query, prefix = ''): Document {
  const given = {
    'dealer.region': query.get('region'),
    'dealer.state': query.get('state'),
    'completion.expenses.category': query.get('category')?.toLowerCase(),
  };
  const bounds = Object.fromEntries(
    boundsOf(query, 'utilizedBudget').map(([operator, paise]) => [`$${operator}`, paise]),
  );
  return Object.fromEntries(
    Object.entries({ ...given, 'budgetTracking.utilizedBudget': bounds }).flatMap(([field, value]) =>
      value ? [[prefix + field, value]] : [],
    ),
  );
}

const rowsOf = (claims: ClaimDocument[], workflows: WorkflowDocument[]): object[] => {
  const byId = new Map(workflows.map((workflow) => [workflow._id, workflow]));
  return claims
    .slice(0, PAGE)
    .map((claim) => ({ ...claim, requestId: claim._id, workflow: byId.get(claim._id) }));
};

export function filterWays(db: Db): Record<string, (query: Query) => Promise<object[]>> {
  const claims = db.collection<ClaimDocument>('dealer_claims');
  const workflows = db.collection<WorkflowDocument>('workflow_requests');
  const idsOf = (documents: { _id: string }[]): Document => ({
    _id: { $in: documents.map(({ _id }) => _id) },
  });
  return {
    floor: async (query) => {
      const page = await claims
        .find(filterOf(query), { ...NEWEST, hint: 'region', projection: CLAIM_FIELDS })
        .toArray();
      return rowsOf(
        page,
        await workflows.find(idsOf(page.slice(0, PAGE)), { projection: WORKFLOW_FIELDS }).toArray(),
      );
    },
    'every-id': async (query) => {
      const all = await claims.find(filterOf(query), { ...OPTIONS, projection: { _id: 1 } }).toArray();
      const page = await workflows.find(idsOf(all), { ...NEWEST, projection: WORKFLOW_FIELDS }).toArray();
      return rowsOf(await claims.find(idsOf(page), { ...NEWEST, projection: CLAIM_FIELDS }).toArray(), page);
    },
    'workflow-first': async (query) => {
      const lookup = { from: 'dealer_claims', localField: '_id', foreignField: '_id', as: 'claim' };
      const stages = [
        { $sort: { _id: -1 } },
        { $project: WORKFLOW_FIELDS },
        { $lookup: lookup },
        { $unwind: '$claim' },
        { $match: filterOf(query, 'claim.') },
        { $limit: PAGE + 1 },
      ];
      const page = await workflows
        .aggregate<WorkflowDocument & { claim: ClaimDocument }>(stages, OPTIONS)
        .toArray();
      return rowsOf(
        page.map(({ claim }) => claim),
        page,
      );
    },
  };
}

const local = (field: string): Document => ({ date: field, timezone: ZONE });
const startYear = {
  $subtract: [
    { $year: local('$createdAt') },
    { $cond: [{ $lt: [{ $month: local('$createdAt') }, 4] }, 1, 0] },
  ],
};

const KEYS: Record<string, unknown> = {
  region: '$dealer.region',
  state: '$dealer.state',
  dealer: '$dealer.code',
  activityType: '$activityType',
  pipeline: '$status',
  month: { $dateToString: { ...local('$createdAt'), format: '%Y-%m' } },
  financialYear: {
    $let: {
      vars: { year: startYear },
      in: { $concat: [{ $toString: '$$year' }, '-', { $toString: { $subtract: ['$$year', 1999] } }] },
    },
  },
};

function stagesOf(kpi: string, query: Query): Document[] {
  const group = (_id: unknown, sums: Record<string, string>): Document => ({
    $group: {
      _id,
      claims: { $sum: 1 },
      ...Object.fromEntries(Object.entries(sums).map(([name, field]) => [name, { $sum: field }])),
    },
  });
  if (kpi === 'expense-categories') {
    const distinct = {
      $setUnion: {
        $map: {
          input: '$completion.expenses',
          in: { label: '$$this.categoryLabel', paise: '$$this.categoryTotalPaise' },
        },
      },
    };
    return [
      { $project: { spent: distinct } },
      { $unwind: '$spent' },
      { $match: { 'spent.paise': { $gt: 0 } } },
      group('$spent.label', { amount: '$spent.paise' }),
    ];
  }
  if (kpi === 'ageing') {
    const age = {
      $dateDiff: {
        startDate: '$decidedAt',
        endDate: new Date(`${dayOf(new Date(), ZONE)}T06:00Z`),
        unit: 'day',
        timezone: ZONE,
      },
    };
    const branches = (
      [
        [30, '0-30'],
        [60, '31-60'],
        [90, '61-90'],
      ] as const
    ).map(([max, then]) => ({ case: { $lte: [age, max] }, then }));
    const unpaid = { facets: { $in: ['settlement:AWAITING_INVOICE', 'settlement:AWAITING_CREDIT_NOTE'] } };
    return [
      { $match: unpaid },
      group({ $switch: { branches, default: 'over 90' } }, { amount: '$budgetTracking.payableAmount' }),
    ];
  }
  return [
    group(
      KEYS[query.get('groupBy') ?? kpi],
      Object.fromEntries(FIGURES.map((figure) => [figure, `$budgetTracking.${figure}`])),
    ),
  ];
}

export async function liveKpi(db: Db, kpi: string, query: Query): Promise<object[]> {
  const days = idsIn(spanIn(query)).map(($match) => ({ $match }));
  const rows = await db
    .collection('dealer_claims')
    .aggregate<{ _id: string }>([...days, ...stagesOf(kpi, query)], OPTIONS)
    .toArray();
  return rows.map(({ _id, ...sums }) => inRupees({ key: _id, ...sums }));
}

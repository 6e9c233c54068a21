import type { Document } from 'mongodb';
import type { ClaimDocument } from '../../../models/dealer-claim.ts';
import type { LineDocument } from '../../../models/request-form.ts';
import type { FormKind } from '../../../models/vocabulary.ts';
import type { Line } from '../../domain/forms/form.ts';
import { isWithin, type LineFilter, type Page, type PageRequest } from '../../domain/queries.ts';
import { foldCase } from '../../domain/text.ts';
import type { Db } from '../database/db.ts';
import { anyOf } from '../database/filters.ts';
import { cursorAt, cutPage, positionIn } from '../database/paging.ts';
import { facets } from '../requests/facets.ts';
import { formsOf } from '../requests/form-mapping.ts';
import { boundsOf, categoryCondition, facetCondition, idCondition, type Condition } from './conditions.ts';
import type { SampleRow } from './estimates.ts';
import { planFor } from './planner.ts';
import { sampleOf } from './sample.ts';
import { plannedFind } from './search.ts';

export interface LineRow {
  claim: Pick<ClaimDocument, '_id' | 'requestNumber' | 'dealer' | 'status' | 'createdAt'>;
  kind: FormKind;
  line: Line;
  position: number;
}

const linesPath = ({ kind }: LineFilter): string =>
  kind === 'PROPOSAL' ? 'proposal.costItems' : 'completion.expenses';

const lineMatch = ({ categories, amount = {} }: LineFilter, prefix = ''): Document => ({
  [`${prefix}amountPaise`]: { $gte: 0, ...boundsOf(amount) },
  ...(categories && { [`${prefix}category`]: anyOf(categories) }),
});

const lineFits = (
  { categories, amount = {} }: LineFilter,
  line: Pick<LineDocument, 'category' | 'amountPaise'>,
): boolean => isWithin(line.amountPaise, amount) && (categories?.includes(line.category ?? '') ?? true);

/** The last condition decides the result. The others only offer the planner an index to start from. */
function lineConditions(line: LineFilter): Condition[] {
  const { kind, categories, amount } = line;
  const linesOf = (row: SampleRow): LineDocument[] =>
    (kind === 'PROPOSAL' ? row.proposal?.costItems : row.completion?.expenses) ?? [];
  const conditions: (Condition | undefined)[] = [
    categories &&
      (kind === 'PROPOSAL' ? facetCondition(facets('item', categories), {}) : categoryCondition(categories)),
    amount && {
      filter: {},
      estimate: ({ lineAmounts }) => lineAmounts.some((paise) => isWithin(paise, amount)),
      lead: {
        index: 'lineAmounts',
        filter: { lineAmounts: { $elemMatch: boundsOf(amount) } },
        isRange: true,
        readsClaim: true,
        lacksSuffix: true,
      },
    },
    {
      filter: { [linesPath(line)]: { $elemMatch: lineMatch(line) } },
      estimate: (row) => linesOf(row).some((candidate) => lineFits(line, candidate)),
    },
  ];
  return conditions.filter((condition) => condition !== undefined);
}

function rowsOf(claim: ClaimDocument, filter: LineFilter): LineRow[] {
  const { kind } = filter;
  const { lines = [] } =
    formsOf({ ...claim, [kind === 'PROPOSAL' ? 'completion' : 'proposal']: null })[kind] ?? {};
  const rows = lines.map((line, position) => ({ claim, kind, line, position }));
  return rows.filter(({ line }) =>
    lineFits(filter, { ...line, category: line.category && foldCase(line.category) }),
  );
}

async function countLines(db: Db, conditions: Condition[], line: LineFilter): Promise<number> {
  const { index, filter } = planFor(conditions, null, await sampleOf(db));
  const stages = [
    { $match: filter },
    { $project: { line: `$${linesPath(line)}` } },
    { $unwind: '$line' },
    { $match: lineMatch(line, 'line.') },
    { $count: 'lines' },
  ];
  return (await db.driver.claims.aggregate<{ lines: number }>(stages, { hint: index }).next())?.lines ?? 0;
}

/** Lists lines with the newest claim first, and within a claim in the form's order. */
export async function searchLines(
  db: Db,
  claimConditions: Condition[],
  lineFilter: LineFilter,
  { limit, cursor, total }: PageRequest,
): Promise<Page<LineRow>> {
  const conditions = [...claimConditions, ...lineConditions(lineFilter)];
  const last = cursor === undefined ? null : positionIn('lines', cursor);
  const projection = {
    requestNumber: 1,
    dealer: 1,
    status: 1,
    createdAt: 1,
    [lineFilter.kind.toLowerCase()]: 1,
  };
  // Each claim that is found has a matching line, so `limit + 1` claims would show whether there is a next page. But
  // the cursor's own claim may have no line left, so one more is fetched.
  const { query } = await plannedFind(
    db,
    last ? [...conditions, idCondition('$lte', last.key)] : conditions,
    '-createdAt',
    limit + 2,
    projection,
  );
  const rows = (await query().toArray()).flatMap((claim) => rowsOf(claim, lineFilter));
  const unseen = rows.filter(({ claim, position }) => claim._id !== last?.key || position > last.number);
  return cutPage(
    unseen,
    limit,
    ({ claim, position }) => cursorAt('lines', claim._id, position),
    total ? await countLines(db, conditions, lineFilter) : undefined,
  );
}

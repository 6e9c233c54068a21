import type { FormKind } from '../../../models/vocabulary.ts';
import type { Line } from '../../domain/forms/form.ts';
import type { ClaimFilter, LineFilter, Page, PageRequest } from '../../domain/queries.ts';
import { foldCase } from '../../domain/text.ts';
import type { Db } from '../db.ts';
import type { ClaimDocument } from '../documents.ts';
import { cursorAt, cutPage, positionIn } from '../paging.ts';
import { formsOf } from '../requests/form-mapping.ts';
import { conditionsOf, lineFits, lineMatch, linesPath, type Condition } from './conditions.ts';
import { planFor } from './planner.ts';
import { sampleOf } from './sample.ts';
import { idsBeyond, plannedFind } from './search.ts';

export interface LineRow {
  claim: Pick<ClaimDocument, '_id' | 'requestNumber' | 'dealer' | 'status' | 'createdAt'>;
  kind: FormKind;
  line: Line;
  position: number;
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
  return (await db.claims.aggregate<{ lines: number }>(stages, { hint: index }).next())?.lines ?? 0;
}

/** Newest claim first, and within a claim in the form's order. */
export async function searchLines(
  db: Db,
  filter: ClaimFilter & { line: LineFilter },
  { limit, cursor, total }: PageRequest,
): Promise<Page<LineRow>> {
  const conditions = conditionsOf(filter);
  const last = cursor === undefined ? null : positionIn('lines', cursor);
  const projection = {
    requestNumber: 1,
    dealer: 1,
    status: 1,
    createdAt: 1,
    [filter.line.kind.toLowerCase()]: 1,
  };
  // Each claim found has a matching line, but the cursor's own claim may have none left.
  const { query } = await plannedFind(
    db,
    last ? [...conditions, idsBeyond(last.key, '$lte')] : conditions,
    '-createdAt',
    limit + 2,
    projection,
  );
  const rows = (await query().toArray()).flatMap((claim) => rowsOf(claim, filter.line));
  const unseen = rows.filter(({ claim, position }) => claim._id !== last?.key || position > last.number);
  return cutPage(
    unseen,
    limit,
    ({ claim, position }) => cursorAt('lines', claim._id, position),
    total ? await countLines(db, conditions, filter.line) : undefined,
  );
}

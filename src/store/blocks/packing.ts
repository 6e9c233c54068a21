// A search block holds what totals and searches need to know of up to a thousand neighbouring requests. A worker
// packs a block again whenever it recounts the KPIs of one of its requests.
import { Binary, BSON } from 'mongodb';
import type { ClaimDocument } from '../../../models/dealer-claim.ts';
import type { BlockDocument } from '../../../models/search-block.ts';
import {
  endOfDay,
  monthOf,
  nextMonth,
  startOfDay,
  type Day,
  type Month,
} from '../../domain/calendar/days.ts';
import { UNPAID_STATES } from '../../domain/claims/claim.ts';
import { appendTo } from '../../domain/lists.ts';
import type { Paise } from '../../domain/money.ts';
import { recoveredFrom } from '../../domain/settlement/documents.ts';
import { firstIdAt } from '../../platform/ids.ts';
import { BLOCK_FACET_PATHS, blockFacetsOf } from '../claims/filters.ts';
import { binaryOf, contentHash } from '../database/binary.ts';
import type { Db, Tx } from '../database/db.ts';
import { blockHeads } from './load.ts';
import { idsWithinSpan, MAX_ROWS, mergedSpans, overlaps, spanAround, type IdSpan } from './spans.ts';

/** A block that is still changing is kept small, so that packing it again is quick. */
const ROWS_PER_BLOCK = { wholeDay: MAX_ROWS, changing: 250 };

const PACKED_FIELDS = {
  ...Object.fromEntries(BLOCK_FACET_PATHS.map((path) => [path, 1])),
  'budgetTracking.approvedBudget': 1,
  'budgetTracking.utilizedBudget': 1,
  'budgetTracking.payableAmount': 1,
  settlementState: 1,
  recoveries: 1,
  'completion.expenses.category': 1,
  'completion.expenses.categoryTotalPaise': 1,
};

type BlockContent = Omit<BlockDocument, '_id' | 'before' | 'month'>;

function packContent(texts: string[], claims: ClaimDocument[]): BlockContent {
  const byCategory = new Map<string, [row: number, amount: Paise][]>();
  const byFacet = new Map<string, number[]>();
  claims.forEach((claim, row) => {
    for (const facet of blockFacetsOf(claim)) appendTo(byFacet, facet, row);
    const totals = new Map(
      claim.completion?.expenses.map(({ category, categoryTotalPaise = 0 }) => [
        category ?? '',
        categoryTotalPaise,
      ]),
    );
    for (const [category, amount] of totals) appendTo(byCategory, `category:${category}`, [row, amount]);
  });
  const lists = [
    ...[...byCategory.values()].map((entries) => entries.map(([row]) => row)),
    ...byFacet.values(),
  ];
  let end = 0;
  const content = {
    text: texts.join('\n'),
    claimIds: new Binary(Buffer.from(claims.map(({ _id }) => _id.replaceAll('-', '')).join(''), 'hex')),
    amounts: binaryOf(
      Float64Array.from(
        claims.flatMap(({ budgetTracking }) => [
          budgetTracking.approvedBudget,
          budgetTracking.utilizedBudget,
        ]),
      ),
    ),
    payables: binaryOf(
      Float64Array.from(
        claims.flatMap(({ budgetTracking: { payableAmount }, settlementState, recoveries }) => [
          payableAmount,
          UNPAID_STATES.includes(settlementState) ? payableAmount : 0,
          recoveredFrom({ recoveries }),
        ]),
      ),
    ),
    facets: JSON.stringify([...byCategory.keys(), ...byFacet.keys()]),
    ends: binaryOf(Uint32Array.from(lists, ({ length }) => (end += length))),
    rows: binaryOf(Uint16Array.from(lists.flat())),
    categoryAmounts: binaryOf(Float64Array.from([...byCategory.values()].flat(), ([, amount]) => amount)),
  };
  return { ...content, digest: contentHash(Object.values(content)) };
}

/** Packs the requests of a span into blocks that cover it without a gap. */
async function* packSpan(
  db: Db,
  span: IdSpan,
  size: number,
  session: Tx,
): AsyncGenerator<Omit<BlockDocument, 'month'>> {
  const inOrder = { sort: { _id: 1 }, session, batchSize: size + 2 } as const;
  for (let { since } = span; since < span.before;) {
    const requests = await db.driver.workflows
      .find(idsWithinSpan({ ...span, since }), {
        ...inOrder,
        hint: 'search',
        projection: { searchText: 1 },
        limit: size + 1,
      })
      .toArray();
    if (requests.length === 0) return;
    const before = requests[size]?._id ?? span.before;
    const claims = await db.driver.claims
      .find(idsWithinSpan({ since, before }), { ...inOrder, hint: '_id_', projection: PACKED_FIELDS })
      .toArray();
    yield {
      _id: since,
      before,
      ...packContent(
        requests.slice(0, size).map(({ searchText }) => searchText),
        claims,
      ),
    };
    since = before;
  }
}

/** Packs a day again: all of it, or only the blocks that hold one of the `instants`. */
export async function repackDay(
  db: Db,
  { day, zone, instants }: { day: Day; zone: string; instants: Date[] | null },
  session: Tx,
): Promise<void> {
  const month = monthOf(day);
  const wholeDay = { since: firstIdAt(startOfDay(day, zone)), before: firstIdAt(endOfDay(day, zone)) };
  const stored = instants ? await blockHeads(db, { month, ...idsWithinSpan(wholeDay) }, { session }) : [];
  const changed = instants?.map((instant) => spanAround(instant, 1)) ?? [];
  const spans =
    stored.length > 0
      ? mergedSpans(stored.filter((block) => changed.some((span) => overlaps(span, block))))
      : [wholeDay];
  for (const span of spans) {
    await db.driver.blocks.deleteMany(idsWithinSpan(span), { session });
    for await (const block of packSpan(db, span, ROWS_PER_BLOCK[instants ? 'changing' : 'wholeDay'], session))
      await db.driver.blocks.insertOne({ ...block, month }, { session });
  }
}

export async function deleteBlocks(db: Db, session: Tx): Promise<void> {
  await db.driver.blocks.deleteMany({}, { session });
  await db.driver.kpiMonths.deleteMany({}, { session });
}

/** Packs a month again in memory, and says where the stored blocks differ. */
export async function blockFaults(db: Db, month: Month, zone: string, session: Tx): Promise<string[]> {
  const blocks = await db.driver.blocks.find({ month }, { session }).toArray();
  const wholeMonth = {
    since: firstIdAt(startOfDay(`${month}-01`, zone)),
    before: firstIdAt(startOfDay(`${nextMonth(month)}-01`, zone)),
  };
  const spans = blocks.map(({ _id, before }) => ({ since: _id, before }));
  const outside = {
    ...idsWithinSpan(wholeMonth),
    ...(spans.length > 0 && { $nor: mergedSpans(spans).map(idsWithinSpan) }),
  };
  let isSound = !(await db.driver.workflows.findOne(outside, { session, projection: { _id: 1 } }));
  for (const { month: _month, ...block } of blocks)
    for await (const fresh of packSpan(
      db,
      { since: block._id, before: block.before },
      ROWS_PER_BLOCK.wholeDay,
      session,
    ))
      isSound &&= BSON.EJSON.stringify(fresh) === BSON.EJSON.stringify(block);
  return isSound ? [] : [`Search blocks of ${month}: they disagree with the requests`];
}

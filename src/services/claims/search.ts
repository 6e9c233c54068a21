import type { FormKind } from '../../../models/vocabulary.ts';
import { checkPermission } from '../../domain/access/permissions.ts';
import { isLimited, needsAllRegions } from '../../domain/access/reach.ts';
import { scopeOf } from '../../domain/access/scope.ts';
import { assertDayRange } from '../../domain/calendar/days.ts';
import type { Page, PageRequest, Range } from '../../domain/queries.ts';
import { refuse, refuseIf } from '../../domain/refusal.ts';
import {
  categoriesIn,
  CLAIM_PARAMETERS,
  conditionsOf,
  type ClaimQuery,
  type FilterContext,
} from '../../store/claims/filters.ts';
import { searchLines, type LineRow } from '../../store/claims/lines.ts';
import { searchClaims, type ClaimPage, type ClaimRow, type ClaimSearch } from '../../store/claims/search.ts';
import { totalClaims, totalClaimsInDetail, type DetailedTotals } from '../../store/claims/totals.ts';
import type { Call } from '../context.ts';
import { wantedFieldsFor } from '../requests/own-fields.ts';
import { pendingWithIdsOf } from '../workflows/inbox.ts';

export { CLAIM_PARAMETERS };
export type { ClaimQuery, ClaimPage, ClaimRow, DetailedTotals, LineRow };

export async function filterContextOf(call: Call, query: ClaimQuery): Promise<FilterContext> {
  assertDayRange(query);
  return {
    scope: scopeOf(call.actor),
    now: call.now(),
    zone: call.config.TIME_ZONE,
    pendingWithIds: await pendingWithIdsOf(call, query.pendingWith ?? []),
    wantedFields: await wantedFieldsFor(call, { ...query, templateType: ['DEALER_CLAIM'] }),
  };
}

export async function findClaims(call: Call, query: ClaimQuery & ClaimSearch): Promise<ClaimPage> {
  const context = await filterContextOf(call, query);
  if (query.explain) refuseIf(checkPermission(call.actor, 'claims.read'));
  // The figures of a query's work also count the claims that it passed over.
  if (query.explain && isLimited(call.actor)) refuse(needsAllRegions('see how a search was carried out'));
  return searchClaims(call.db, query, context);
}

export async function sumClaims(
  call: Call,
  query: ClaimQuery & { detailed?: boolean },
): Promise<DetailedTotals> {
  const conditions = conditionsOf(query, await filterContextOf(call, query));
  return query.detailed
    ? totalClaimsInDetail(call.db, conditions, categoriesIn(query))
    : totalClaims(call.db, conditions);
}

/** Here `category` applies to the single line, and every other filter to its claim. */
export async function findLines(
  call: Call,
  { kind, category, amount, ...query }: ClaimQuery & PageRequest & { kind: FormKind; amount?: Range },
): Promise<Page<LineRow>> {
  const conditions = conditionsOf(query, await filterContextOf(call, query));
  return searchLines(call.db, conditions, { kind, categories: categoriesIn({ category }), amount }, query);
}

import type { Priority, TemplateType } from '../../../models/vocabulary.ts';
import { actingIds } from '../../domain/access/outlets.ts';
import { assertDayRange, spanOf } from '../../domain/calendar/days.ts';
import type { Page, PageRequest, WorkflowFilter, WorkflowSort } from '../../domain/queries.ts';
import { requestQuery } from '../../platform/shapes/query.ts';
import type { ObjectOf } from '../../platform/shapes/shape.ts';
import { findHolds } from '../../store/payments/dealer-holds.ts';
import { userByEmail } from '../../store/people/users.ts';
import { listWorkflows, type InboxRow } from '../../store/workflows/inbox.ts';
import type { Call } from '../context.ts';
import { wantedFieldsFor } from '../requests/own-fields.ts';
import { clockContextOf, type ClockContext, type RequestView } from '../requests/view.ts';
import { isPayersConcern } from '../settlement/dealer-standing.ts';
import { withPresentPeople } from './drafts.ts';

export type { InboxRow };

/**
 * Turns addresses into user ids. `me` stands for the caller, their dealers and those whom they cover for. An unknown
 * address matches nothing instead of being refused, so that a caller cannot test which addresses exist.
 */
export async function pendingWithIdsOf({ db, actor }: Call, emails: string[]): Promise<string[]> {
  const idsFor = async (email: string): Promise<string[]> =>
    email === 'me'
      ? [...actingIds(actor), ...actor.coveringFor]
      : [(await userByEmail(db, email))?.userId ?? 'nobody'];
  return (await Promise.all(emails.map(idsFor))).flat();
}

type WorkflowQuery = ObjectOf<typeof requestQuery> &
  PageRequest &
  Pick<WorkflowFilter, 'view' | 'waitingAt'> & {
    templateType?: TemplateType[];
    priority?: Priority[];
    q?: string | null;
    sort?: WorkflowSort;
  };

export async function findWorkflows(
  call: Call,
  query: WorkflowQuery,
): Promise<Page<InboxRow & ClockContext & Pick<RequestView, 'dealerHold'>>> {
  assertDayRange(query);
  const filter = {
    actor: call.actor,
    opened: spanOf(query, call.config.TIME_ZONE),
    statuses: query.status,
    pendingWithIds: query.pendingWith && (await pendingWithIdsOf(call, query.pendingWith)),
    breach: query.breached === undefined ? undefined : { breached: query.breached, now: call.now() },
    view: query.view,
    templateTypes: query.templateType,
    search: query.q ?? undefined,
    waitingAt: query.waitingAt,
    priorities: query.priority,
    templateCodes: query.templateCode,
    externalIds: query.externalId,
    wantedFields: await wantedFieldsFor(call, query),
  };
  const [page, clock] = await Promise.all([listWorkflows(call.db, filter, query), clockContextOf(call)]);
  const rows = await withPresentPeople(call, page.items);
  const owedIds = rows.flatMap(({ claim }) => (isPayersConcern(call, claim) ? claim.dealer.userId : []));
  const holds = await findHolds(call.db, owedIds);
  const items = rows.map((row) => ({
    ...row,
    ...clock,
    dealerHold: holds.get(row.claim?.dealer.userId ?? ''),
  }));
  return { ...page, items };
}

import type { RecoveryStatus } from '../../../models/vocabulary.ts';
import { outletsOf, readsFor } from '../../domain/access/outlets.ts';
import { reaches, regionsWithin } from '../../domain/access/reach.ts';
import { unique } from '../../domain/lists.ts';
import { isStaff, type User } from '../../domain/people/user.ts';
import type { Page, PageRequest } from '../../domain/queries.ts';
import type { Recovery } from '../../domain/recoveries/recovery.ts';
import { notFound, refuse } from '../../domain/refusal.ts';
import { userByEmployeeId, usersByIds } from '../../store/people/users.ts';
import * as store from '../../store/recoveries/recoveries.ts';
import { requestIdOf } from '../../store/requests/load.ts';
import type { Call } from '../context.ts';

/** A recovery with its dealer's present code and name. */
export interface RecoveryView extends Recovery {
  dealer: { code: string; name: string };
  warnings?: string[];
}

/** A dealer learns of a recovery when it is approved. */
const APPROVED: RecoveryStatus[] = ['OPEN', 'CLOSED'];

const isVisibleTo = (actor: User, { region, dealerId, status }: Recovery): boolean =>
  isStaff(actor) ? reaches(actor, region) : readsFor(actor, dealerId) && APPROVED.includes(status);

export async function visibleRecovery({ db, actor }: Call, recoveryId: string): Promise<Recovery> {
  const [recovery] = await store.findRecoveries(db, [recoveryId]);
  return recovery && isVisibleTo(actor, recovery) ? recovery : refuse(notFound('recovery'));
}

/** A dealer is not shown a waiver that is only asked for, or a payment that may still be a draft. */
async function viewsOf({ db, actor }: Call, recoveries: Recovery[]): Promise<RecoveryView[]> {
  const dealers = await usersByIds(db, unique(recoveries.map(({ dealerId }) => dealerId)));
  return recoveries.map((recovery) => {
    const { dealerCode, displayName } = dealers.get(recovery.dealerId) ?? {};
    return {
      ...recovery,
      ...(!isStaff(actor) && { waiver: null, pendingNettings: [] }),
      dealer: { code: dealerCode ?? '', name: displayName ?? '' },
    };
  });
}

export const readRecovery = async (call: Call, recoveryId: string): Promise<RecoveryView> =>
  (await viewsOf(call, [await visibleRecovery(call, recoveryId)]))[0] ?? refuse(notFound('recovery'));

export interface RecoveryQuery {
  status?: RecoveryStatus[];
  dealerCode?: string;
  /** A claim's id or its number. */
  requestId?: string;
  toApprove?: boolean;
}

async function filterFor({ db, actor }: Call, query: RecoveryQuery): Promise<store.RecoveryFilter> {
  const { status, dealerCode, toApprove } = query;
  const requestId = query.requestId && ((await requestIdOf(db, query.requestId)) ?? 'none');
  if (!isStaff(actor))
    return {
      requestId,
      dealerIds: outletsOf(actor).flatMap((outlet) =>
        (dealerCode ?? outlet.dealerCode) === outlet.dealerCode ? outlet.userId : [],
      ),
      statuses: toApprove ? [] : APPROVED.filter((each) => status?.includes(each) ?? true),
    };
  const dealerIds =
    dealerCode === undefined ? undefined : [(await userByEmployeeId(db, dealerCode))?.userId ?? 'none'];
  return { requestId, dealerIds, regions: regionsWithin(actor), statuses: status, isAwaited: toApprove };
}

export async function listRecoveries(
  call: Call,
  query: RecoveryQuery & PageRequest,
): Promise<Page<RecoveryView>> {
  const page = await store.listRecoveries(call.db, await filterFor(call, query), query);
  return { ...page, items: await viewsOf(call, page.items) };
}

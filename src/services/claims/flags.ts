import { outletsOf, withOutlets } from '../../domain/access/outlets.ts';
import { settlementStateOf } from '../../domain/claims/claim.ts';
import { fingerprintsOf } from '../../domain/claims/duplicates.ts';
import type { Flag } from '../../domain/claims/flag.ts';
import { flagsOf } from '../../domain/claims/flags.ts';
import { billableOf } from '../../domain/company/company.ts';
import { unique } from '../../domain/lists.ts';
import { isNewlyReplaced } from '../../domain/payments/payee.ts';
import { isMember, isStaff } from '../../domain/people/user.ts';
import { isClaim, type Request } from '../../domain/requests/request.ts';
import { isCancelledOrRejected } from '../../domain/workflows/workflow.ts';
import { findDuplicateCandidates } from '../../store/claims/duplicates.ts';
import { payeeOf } from '../../store/payments/payees.ts';
import { dealerIdsWithGstin, userById } from '../../store/people/users.ts';
import { evidenceOf, findOtherReceipts } from '../../store/receipts/readings.ts';
import { recentCompany } from '../company/company.ts';
import type { AppContext, Call } from '../context.ts';

export async function flagsFor(
  { db, actor, config, now }: AppContext & Pick<Call, 'actor'>,
  request: Request,
): Promise<Flag[]> {
  if (!isClaim(request) || isCancelledOrRejected(request.workflow.status)) return [];
  const { workflow, claim, forms, fileHashes } = request;
  const dealerId = claim.dealer.userId;
  // A dealer is told nothing of another dealer's claims, even those of another outlet. Nor is a member.
  const readsAsDealer = !isStaff(actor);
  const outlet = outletsOf(actor).find(({ userId }) => userId === dealerId);
  const reader = isMember(actor) ? withOutlets(actor, outlet ? [outlet] : []) : actor;
  const dealer = outlet ?? (await userById(db, dealerId));
  const hasBills = forms.COMPLETION?.lines.some(({ billNumber }) => billNumber !== null);
  const outletIds =
    hasBills && dealer?.gstin && !readsAsDealer ? await dealerIdsWithGstin(db, dealer.gstin) : [];
  const businessIds = unique([dealerId, ...outletIds]);
  const candidates = await findDuplicateCandidates(
    db,
    workflow.requestId,
    fingerprintsOf(businessIds, forms, fileHashes),
    readsAsDealer ? (outlet ?? actor).userId : null,
  );
  const isUnpaid = settlementStateOf(claim).startsWith('AWAITING');
  const readings = fileHashes.length > 0 ? await evidenceOf(db, workflow.requestId) : [];
  return flagsOf(request, {
    readings,
    otherReceipts: await findOtherReceipts(db, workflow.requestId, readings),
    dealerGstin: dealer?.gstin ?? null,
    companyGstins: billableOf(await recentCompany({ db, config })).map(({ gstin }) => gstin),
    isPayeeNew: isUnpaid && isNewlyReplaced(await payeeOf(db, dealerId), now()),
    reader,
    candidates,
    businessIds,
    isDealerActive: dealer?.isActive ?? false,
    now: now(),
    zone: config.TIME_ZONE,
    yearStartMonth: config.FINANCIAL_YEAR_START_MONTH,
  });
}

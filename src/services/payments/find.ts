import type { RunStatus } from '../../../models/vocabulary.ts';
import { readsFor } from '../../domain/access/outlets.ts';
import { can } from '../../domain/access/permissions.ts';
import { isLimited } from '../../domain/access/reach.ts';
import { bankOfRun } from '../../domain/banks/company-bank.ts';
import type { BankLayout } from '../../domain/banks/layout.ts';
import { LIMITS } from '../../domain/limits.ts';
import { sum } from '../../domain/money.ts';
import type { HeldClaim } from '../../domain/payments/holds.ts';
import { claimIdsNamedBy, type Payment } from '../../domain/payments/payment.ts';
import { whyCannotApproveRun, type Run } from '../../domain/payments/run.ts';
import { isStaff } from '../../domain/people/user.ts';
import type { Page, PageRequest } from '../../domain/queries.ts';
import { notFound, refuse } from '../../domain/refusal.ts';
import { hasClaimOutside } from '../../store/claims/load.ts';
import { cutPage } from '../../store/database/paging.ts';
import { claimsBarring } from '../../store/payments/claims.ts';
import * as payments from '../../store/payments/payments.ts';
import * as runs from '../../store/payments/runs.ts';
import { readLayout } from '../banks/layouts.ts';
import type { Call } from '../context.ts';
import { readAccounts } from '../journal/accounts.ts';
import { withCautions, type CautionedPayment } from './cautions.ts';
import { existingRun, viewOfRun, withResults, type RunView } from './runs.ts';

export async function listRuns(
  call: Call,
  query: PageRequest & { status?: RunStatus[] },
): Promise<Page<RunView>> {
  const page = await runs.listRuns(call.db, query);
  return { ...page, items: await withResults(call, page.items) };
}

async function paymentPage(call: Call, runId: string, request: PageRequest): Promise<Page<CautionedPayment>> {
  const page = await payments.listPayments(call.db, runId, request);
  return { ...page, items: await withCautions(call, page.items) };
}

/**
 * Cautions are not stored, so payments are gone through until `limit` with cautions are found. The page ends early, and
 * can be empty, once `LIMITS.cautionSearchClaims` claims have been looked at.
 */
async function cautionedPage(
  call: Call,
  runId: string,
  { limit, cursor }: PageRequest,
): Promise<Page<CautionedPayment>> {
  const found: CautionedPayment[] = [];
  let next = cursor;
  let claims = 0;
  do {
    const page = await paymentPage(call, runId, { limit: LIMITS.pageSize, cursor: next });
    found.push(...page.items.filter(({ cautions }) => cautions.length > 0));
    claims += sum(page.items.map(({ invoices }) => invoices.length));
    next = page.nextCursor ?? undefined;
  } while (next !== undefined && found.length <= limit && claims < LIMITS.cautionSearchClaims);
  const page = cutPage(found, limit, (last) => payments.cursorAfterPayment(call.db, last));
  return { ...page, nextCursor: page.nextCursor ?? next ?? null };
}

/** Gives undefined for a run that is too large to go through in one call. */
const countCautioned = async (
  call: Call,
  { runId, claims, payments: limit }: Run,
): Promise<number | undefined> =>
  claims > LIMITS.cautionSearchClaims
    ? undefined
    : (await cautionedPage(call, runId, { limit })).items.length;

export interface RunInDetail extends RunView {
  whyNotApprove?: string | null;
  cautioned?: number;
  bankLayout?: Pick<BankLayout, 'layoutCode' | 'name'>;
}

async function usualLayoutOf(call: Call, run: Run): Promise<RunInDetail['bankLayout']> {
  if (run.method !== 'BANK' || run.status !== 'APPROVED') return undefined;
  const layoutCode = bankOfRun(run.companyAccount, (await readAccounts(call)).bank)?.layout;
  return layoutCode ? { layoutCode, name: (await readLayout(call, layoutCode)).name } : undefined;
}

export async function readRun(call: Call, runId: string): Promise<RunInDetail> {
  const { db, actor } = call;
  const run = await viewOfRun(call, await existingRun(call, runId));
  if (run.status !== 'DRAFT')
    return { ...run, whyNotApprove: null, bankLayout: await usualLayoutOf(call, run) };
  const refusal = whyCannotApproveRun(run, actor, await claimsBarring(db, runId, actor.userId));
  return { ...run, whyNotApprove: refusal?.message ?? null, cautioned: await countCautioned(call, run) };
}

export async function listPayments(
  call: Call,
  runId: string,
  { cautioned, ...request }: PageRequest & { cautioned?: boolean },
): Promise<Page<CautionedPayment>> {
  const run = await existingRun(call, runId);
  if (!cautioned) return paymentPage(call, runId, request);
  const page = await cautionedPage(call, runId, request);
  return { ...page, total: request.total ? await countCautioned(call, run) : undefined };
}

export const listHeldClaims = async (
  call: Call,
  runId: string,
  page: PageRequest,
): Promise<Page<HeldClaim>> => runs.listHeldClaims(call.db, (await existingRun(call, runId)).runId, page);

/** A dealer finds its own payment once that is approved. Staff need the regions of all its claims. */
export async function readPayment({ db, actor }: Call, paymentId: string): Promise<Payment> {
  const payment = await payments.findPayment(db, paymentId);
  const isOwn = payment?.isApproved === true && readsFor(actor, payment.dealer.userId);
  if (!payment || !(isOwn || can(actor, 'payments.read'))) refuse(notFound('payment'));
  return isLimited(actor) && (await hasClaimOutside(db, claimIdsNamedBy(payment), actor.regions))
    ? refuse(notFound('payment'))
    : payment;
}

export async function readCautionedPayment(call: Call, paymentId: string): Promise<CautionedPayment> {
  const payment = await readPayment(call, paymentId);
  // Cautions compare a payment with those of all regions.
  const [cautioned] =
    !isStaff(call.actor) || isLimited(call.actor) ? [] : await withCautions(call, [payment]);
  return cautioned ?? { ...payment, cautions: [] };
}

import type { Claim } from '../../domain/claims/claim.ts';
import { claimVouchers } from '../../domain/journal/claim-vouchers.ts';
import { checkNotOnHold } from '../../domain/payments/dealer-hold.ts';
import { onCreditNoteVoided } from '../../domain/payments/progress.ts';
import { invalid, notFound, refuse, refuseIf } from '../../domain/refusal.ts';
import type { ClaimRequest } from '../../domain/requests/request.ts';
import { recordInvoice, type InvoiceInput } from '../../domain/settlement/invoice.ts';
import { keyChangesOf, whyCannotTakeKey } from '../../domain/settlement/keys.ts';
import { recordCreditNote, voidDocument, type CreditNoteInput } from '../../domain/settlement/settlement.ts';
import { withdraw } from '../../domain/settlement/withdrawal.ts';
import type { CommandContext } from '../../domain/workflows/event.ts';
import type { Db, Tx } from '../../store/database/db.ts';
import { addVouchers } from '../../store/journal/vouchers.ts';
import { holdOn, lockHolds } from '../../store/payments/dealer-holds.ts';
import { findPayment, savePayments } from '../../store/payments/payments.ts';
import { userById } from '../../store/people/users.ts';
import { VersionConflict } from '../../store/requests/write.ts';
import { addKeyHolder, findKeyHolders, removeKeyHolder } from '../../store/settlement/keys.ts';
import { today, type Call } from '../context.ts';
import { followPayments } from '../recoveries/netting.ts';
import { NOT_A_SHARED_FILE, sharedFileHashes } from '../requests/attachments.ts';
import { runCommand } from '../requests/command.ts';
import { asClaim, type RequestView } from '../requests/view.ts';
import { bookTax, withTaxTurn, type TaxedResult } from '../tax/invoices.ts';
import { taxSettingsOf } from './tax.ts';

async function applyKeyChanges(
  db: Db,
  { workflow, claim }: ClaimRequest,
  after: Claim,
  session: Tx,
): Promise<void> {
  const { requestId, requestNumber } = workflow;
  const { taken, freed } = keyChangesOf(claim, after);
  for (const { key } of freed) await removeKeyHolder(db, key, requestId, session);
  const holders = await findKeyHolders(
    db,
    taken.map(({ key }) => key),
    session,
  );
  for (const wanted of taken) {
    refuseIf(whyCannotTakeKey(wanted, holders.get(wanted.key) ?? []));
    await addKeyHolder(db, wanted.key, { requestId, requestNumber, scope: wanted.scope }, session);
  }
}

/** Books the documents that the command recorded or voided. A run's credit note is booked through its payment. */
async function book(call: Call, request: ClaimRequest, result: TaxedResult, session: Tx): Promise<void> {
  const { workflow, claim } = request;
  const after = result.claim;
  const { db, config } = call;
  const bookedIds = claimVouchers(workflow, claim, config.TIME_ZONE).map(({ voucherId }) => voucherId);
  const vouchers = claimVouchers(workflow, after, config.TIME_ZONE).filter(
    ({ voucherId }) => !bookedIds.includes(voucherId),
  );
  const paymentId = after.creditNote ? undefined : claim.creditNote?.paymentId;
  const payment = paymentId === undefined ? null : await findPayment(db, paymentId, session);
  if (payment) {
    const change = onCreditNoteVoided(payment, workflow.requestId, today(call));
    await savePayments(db, [change.payment], session);
    await followPayments(call, [change.payment], session);
    vouchers.push(...change.vouchers);
  }
  const booked = await addVouchers(db, vouchers, session);
  // An invoice's day decides its tax year. If that day has been closed since the invoice was worked out, it starts over.
  if (booked.some(({ kind, bookedOn }) => kind === 'INVOICE' && bookedOn !== after.invoice?.bookedOn))
    throw new VersionConflict();
  await bookTax(db, request, result, booked, session);
}

/** The hold that the command saw was read before its transaction, and one may have been put since. */
async function assertNotOnHold(db: Db, { dealer: { userId } }: Claim, session: Tx): Promise<void> {
  refuseIf(checkNotOnHold((await lockHolds(db, [userId], session)).get(userId)));
}

const settle = (
  call: Call,
  requestId: string,
  decide: (request: ClaimRequest, context: CommandContext) => TaxedResult | Promise<TaxedResult>,
): Promise<RequestView> =>
  runCommand(call, { requestId, claimsOnly: true }, async (request, context) => {
    const result = await decide(asClaim(request), context);
    const { claim, events } = result;
    return {
      request: { ...request, claim },
      events,
      extraWrites: async (session) => {
        if (claim.creditNote && !request.claim?.creditNote) await assertNotOnHold(call.db, claim, session);
        await applyKeyChanges(call.db, asClaim(request), claim, session);
        await book(call, asClaim(request), result, session);
      },
    };
  });

export const invoice = (call: Call, requestId: string, input: InvoiceInput): Promise<RequestView> =>
  withTaxTurn(call, (addTax) =>
    settle(call, requestId, async (request, context) => {
      const [found, settings] = await Promise.all([
        userById(call.db, request.claim.dealer.userId),
        taxSettingsOf(call),
      ]);
      const dealer = found ?? refuse(notFound('dealer'));
      if (
        input.attachmentId &&
        !(await sharedFileHashes(call, request.workflow.requestId, [input.attachmentId])).has(
          input.attachmentId,
        )
      )
        refuse(invalid('attachmentId', NOT_A_SHARED_FILE));
      return addTax(recordInvoice(request, input, dealer, settings, context), dealer);
    }),
  );

export const creditNote = (call: Call, requestId: string, input: CreditNoteInput): Promise<RequestView> =>
  settle(call, requestId, async (request, context) =>
    recordCreditNote(
      { ...request, dealerHold: await holdOn(call.db, request.claim.dealer.userId) },
      input,
      { financialYearStartMonth: call.config.FINANCIAL_YEAR_START_MONTH },
      context,
    ),
  );

export const withdrawClaim = (call: Call, requestId: string, reason: string): Promise<RequestView> =>
  runCommand(call, { requestId, claimsOnly: true }, (request, context) =>
    withdraw(asClaim(request), reason, context),
  );

export const voidSettlement = (
  call: Call,
  requestId: string,
  which: 'invoice' | 'creditNote',
  reason: string,
): Promise<RequestView> =>
  settle(call, requestId, (request, context) => voidDocument(request, which, reason, context));

import type { Claim } from '../../domain/claims/claim.ts';
import { notFound, refuse, refuseIf } from '../../domain/refusal.ts';
import type { ClaimRequest } from '../../domain/requests/request.ts';
import { keyChangesOf, whyCannotTakeKey } from '../../domain/settlement/keys.ts';
import {
  recordCreditNote,
  recordInvoice,
  voidDocument,
  type CreditNoteInput,
  type InvoiceInput,
  type SettlementResult,
} from '../../domain/settlement/settlement.ts';
import { withdraw } from '../../domain/settlement/withdrawal.ts';
import type { CommandContext } from '../../domain/workflows/event.ts';
import type { Db, Tx } from '../../store/db.ts';
import { userById } from '../../store/people/users.ts';
import { addKeyHolder, findKeyHolders, removeKeyHolder } from '../../store/settlement/keys.ts';
import type { Call } from '../context.ts';
import { runCommand } from '../requests/command.ts';
import { asClaim, type RequestView } from '../requests/view.ts';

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

const settle = (
  call: Call,
  requestId: string,
  decide: (request: ClaimRequest, context: CommandContext) => SettlementResult | Promise<SettlementResult>,
): Promise<RequestView> =>
  runCommand(call, { requestId, claimsOnly: true }, async (request, context) => {
    const { claim, events } = await decide(asClaim(request), context);
    return {
      request: { ...request, claim },
      events,
      extraWrites: (session) => applyKeyChanges(call.db, asClaim(request), claim, session),
    };
  });

export const invoice = (call: Call, requestId: string, input: InvoiceInput): Promise<RequestView> =>
  settle(call, requestId, async (request, context) => {
    const { COMPANY_GSTIN = null, GST_RATES, FINANCIAL_YEAR_START_MONTH } = call.config;
    const dealer = (await userById(call.db, request.claim.dealer.userId)) ?? refuse(notFound('dealer'));
    return recordInvoice(
      request,
      input,
      dealer,
      {
        companyGstin: COMPANY_GSTIN,
        gstRates: GST_RATES,
        financialYearStartMonth: FINANCIAL_YEAR_START_MONTH,
      },
      context,
    );
  });

export const creditNote = (call: Call, requestId: string, input: CreditNoteInput): Promise<RequestView> =>
  settle(call, requestId, (request, context) =>
    recordCreditNote(
      request,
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

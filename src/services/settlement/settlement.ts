import {
  recordCreditNote,
  recordInvoice,
  voidDocument,
  type CreditNoteInput,
  type InvoiceInput,
  type SettlementResult,
} from '../../domain/settlement/settlement.ts';
import { notFound, refuse } from '../../domain/refusal.ts';
import type { ClaimRequest } from '../../domain/requests/request.ts';
import type { CommandContext } from '../../domain/workflows/event.ts';
import { userById } from '../../store/people/users.ts';
import type { Call } from '../context.ts';
import { runCommand } from '../requests/command.ts';
import { asClaim, type RequestView } from '../requests/view.ts';

const settle = (
  call: Call,
  requestId: string,
  decide: (request: ClaimRequest, context: CommandContext) => SettlementResult | Promise<SettlementResult>,
): Promise<RequestView> =>
  runCommand(call, { requestId, claimsOnly: true }, async (request, context) => {
    const { claim, events } = await decide(asClaim(request), context);
    return { request: { ...request, claim }, events };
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
  settle(call, requestId, (request, context) => recordCreditNote(request, input, context));

export const voidSettlement = (
  call: Call,
  requestId: string,
  which: 'invoice' | 'creditNote',
  reason: string,
): Promise<RequestView> =>
  settle(call, requestId, (request, context) => voidDocument(request, which, reason, context));

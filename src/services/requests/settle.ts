import {
  recordCreditNote,
  recordInvoice,
  voidDocument,
  type CreditNoteInput,
  type InvoiceInput,
  type Settling,
} from '../../domain/claim/settlement.ts';
import { notFound, refuse } from '../../domain/refusal.ts';
import type { ClaimRequest } from '../../domain/request/request.ts';
import type { Turn } from '../../domain/workflow/event.ts';
import { userById } from '../../store/users.ts';
import type { Call } from '../context.ts';
import { changeRequest } from './change.ts';
import { asClaim, type RequestView } from './view.ts';

const settle = (
  call: Call,
  requestId: string,
  decide: (request: ClaimRequest, turn: Turn) => Settling | Promise<Settling>,
): Promise<RequestView> =>
  changeRequest(call, { requestId, claimsOnly: true }, async (request, turn) => {
    const { claim, events } = await decide(asClaim(request), turn);
    return { request: { ...request, claim }, events };
  });

export const invoice = (call: Call, requestId: string, input: InvoiceInput): Promise<RequestView> =>
  settle(call, requestId, async (request, turn) => {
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
      turn,
    );
  });

export const creditNote = (call: Call, requestId: string, input: CreditNoteInput): Promise<RequestView> =>
  settle(call, requestId, (request, turn) => recordCreditNote(request, input, turn));

export const voidSettlement = (
  call: Call,
  requestId: string,
  which: 'invoice' | 'creditNote',
  reason: string,
): Promise<RequestView> =>
  settle(call, requestId, (request, turn) => voidDocument(request, which, reason, turn));

import type { Request } from '../../domain/requests/request.ts';
import { invoiceTaxOf, type InvoiceTax, type TaxSettings } from '../../domain/settlement/invoice.ts';
import { userById } from '../../store/people/users.ts';
import type { AppContext, Call } from '../context.ts';

export const taxSettingsOf = ({ config }: AppContext): TaxSettings => ({
  companyGstin: config.COMPANY_GSTIN ?? null,
  gstRates: config.GST_RATES,
  financialYearStartMonth: config.FINANCIAL_YEAR_START_MONTH,
});

export async function invoiceTaxFor(call: Call, { claim }: Request): Promise<InvoiceTax | null> {
  if (!claim) return null;
  const { userId } = claim.dealer;
  const dealer = call.actor.userId === userId ? call.actor : await userById(call.db, userId);
  return dealer && invoiceTaxOf(claim, dealer, taxSettingsOf(call));
}

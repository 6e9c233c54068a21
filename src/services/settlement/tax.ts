import type { Request } from '../../domain/requests/request.ts';
import { billingOf, type Billing } from '../../domain/settlement/billing.ts';
import type { TaxSettings } from '../../domain/settlement/invoice.ts';
import { userById } from '../../store/people/users.ts';
import { readClosedThrough } from '../../store/periods/history.ts';
import { readCompany, recentCompany } from '../company/company.ts';
import type { AppContext, Call } from '../context.ts';

export async function taxSettingsOf(context: AppContext): Promise<TaxSettings> {
  const { GST_RATES: gstRates, FINANCIAL_YEAR_START_MONTH: financialYearStartMonth } = context.config;
  const [company, closedThrough] = await Promise.all([readCompany(context), readClosedThrough(context.db)]);
  return { company, gstRates, financialYearStartMonth, closedThrough };
}

export async function billingFor(call: Call, { claim }: Request): Promise<Billing | null> {
  if (!claim) return null;
  const { userId } = claim.dealer;
  const dealer = call.actor.userId === userId ? call.actor : await userById(call.db, userId);
  return dealer && billingOf(claim, dealer, await recentCompany(call), call.config.GST_RATES);
}

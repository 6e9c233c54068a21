import { findClaims } from '../../src/services/claims/search.ts';
import { today, type Call } from '../../src/services/context.ts';
import { savePayee } from '../../src/services/payments/payees.ts';
import { createRun } from '../../src/services/payments/runs.ts';
import { saveAccounts, saveTds } from '../../src/services/payments/settings.ts';
import { invoice } from '../../src/services/settlement/settlement.ts';
import { inventedAccount, SAMPLE_DEALERS } from '../samples/people.ts';

/**
 * Sets the TDS rules and bank accounts, and leaves a payment run of older claims for the manager to approve. The last
 * sample dealer is left without an account.
 */
export async function addPayments(admin: Call): Promise<void> {
  const date = today(admin);
  await saveTds(admin, {
    rate: 2,
    individualRate: 1,
    noPanRate: 20,
    singleOverPaise: 30_000_00,
    yearOverPaise: 100_000_00,
  });
  await saveAccounts(admin, { bank: inventedAccount('Example Motors', 9_999) });
  for (const [index, { dealerCode, dealerName }] of SAMPLE_DEALERS.slice(0, -1).entries())
    await savePayee(admin, dealerCode, inventedAccount(dealerName, 1_000 + index));
  const { items } = await findClaims(admin, {
    settlementState: ['AWAITING_INVOICE'],
    sort: 'createdAt',
    limit: 12,
  });
  for (const { claim } of items)
    await invoice(admin, claim._id, { invoiceNumber: claim.requestNumber, invoiceDate: date, gstRate: 18 });
  await createRun(admin, { method: 'BANK', date, requestIds: items.map(({ claim }) => claim._id) });
}

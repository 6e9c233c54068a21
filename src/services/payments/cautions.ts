import { bankOfRun } from '../../domain/banks/company-bank.ts';
import { groupBy, unique } from '../../domain/lists.ts';
import { cautionsFor, type CautionFacts } from '../../domain/payments/cautions.ts';
import { isInDraft, type Payment } from '../../domain/payments/payment.ts';
import { inPieces } from '../../platform/pieces.ts';
import { addressChanges } from '../../store/audit-log/audit-log.ts';
import { inTransaction } from '../../store/database/db.ts';
import { findHolds } from '../../store/payments/dealer-holds.ts';
import { findPayees, payeesWithAccounts } from '../../store/payments/payees.ts';
import { bankPaymentsTo, paymentsWithReferences } from '../../store/payments/payments.ts';
import { findRun } from '../../store/payments/runs.ts';
import { usersByIds } from '../../store/people/users.ts';
import { recoveriesOfDealers } from '../../store/recoveries/recoveries.ts';
import { loadClaims } from '../../store/requests/load.ts';
import { readLayout } from '../banks/layouts.ts';
import { flagsFor } from '../claims/flags.ts';
import { today, type Call } from '../context.ts';
import { gstReturnCautions } from '../gst-returns/matches.ts';
import { readAccounts } from '../journal/accounts.ts';

export type CautionedPayment = Payment & { cautions: string[] };

async function flaggedClaimsOf(call: Call, payments: Payment[]): Promise<CautionFacts['claims']> {
  const requestIds = payments
    .filter(isInDraft)
    .flatMap(({ invoices }) => invoices.map(({ requestId }) => requestId));
  const claims: CautionFacts['claims'] = [];
  for await (const piece of inPieces([requestIds])) {
    const requests = await inTransaction(call.db, (session) => loadClaims(call.db, piece, session));
    const flagging = requests.map(async (request) => ({
      workflow: request.workflow,
      claim: request.claim,
      flags: await flagsFor(call, request),
    }));
    claims.push(...(await Promise.all(flagging)));
  }
  return claims;
}

async function usualBankFile(call: Call, payments: Payment[]): Promise<CautionFacts['bankFile']> {
  const pending = payments.find(({ account, status }) => account && status === 'PENDING');
  const run = pending && (await findRun(call.db, pending.runId));
  if (!run) return undefined;
  const company = bankOfRun(run.companyAccount, (await readAccounts(call)).bank);
  if (!company?.layout) return undefined;
  return {
    layout: await readLayout(call, company.layout),
    company,
    runNumber: run.runNumber,
    date: run.date,
  };
}

/** Gives payments of one run with their cautions. They are for staff, and no dealer may see them. */
export async function withCautions(call: Call, payments: Payment[]): Promise<CautionedPayment[]> {
  const { db } = call;
  const dealerIds = payments.map(({ dealer }) => dealer.userId);
  const holders = await payeesWithAccounts(
    db,
    payments.flatMap(({ account }) => account?.accountNumber ?? []),
  );
  const payees = await findPayees(db, dealerIds);
  const dealers = await usersByIds(db, unique([...dealerIds, ...holders.map(({ dealerId }) => dealerId)]));
  const otherDealers = holders.flatMap((payee) => {
    const dealer = dealers.get(payee.dealerId);
    return dealer ? { dealer, payee } : [];
  });
  const earlier = groupBy(
    await bankPaymentsTo(db, dealerIds, ['PAID', 'FAILED']),
    ({ dealer }) => dealer.userId,
  );
  const holds = await findHolds(db, dealerIds);
  const recoveries = groupBy(
    await recoveriesOfDealers(db, dealerIds, ['REQUESTED', 'OPEN', 'CLOSED']),
    ({ dealerId }) => dealerId,
  );
  const changedAt = await addressChanges(db, dealerIds);
  const claims = groupBy(await flaggedClaimsOf(call, payments), ({ claim }) => claim.dealer.userId);
  const references = payments.flatMap(({ method, reference }) =>
    method === 'BANK' ? (reference ?? []) : [],
  );
  const byReference = groupBy(await paymentsWithReferences(db, references), ({ reference }) =>
    reference?.toUpperCase(),
  );
  const bankFile = await usualBankFile(call, payments);
  const unpaid = payments.flatMap(({ status, invoices }) => (status === 'PENDING' ? invoices : []));
  const gstCautions = await gstReturnCautions(
    call,
    unpaid.map(({ requestId }) => requestId),
  );
  return payments.map((payment) => {
    const { userId } = payment.dealer;
    const dealer = dealers.get(userId);
    if (!dealer) throw new Error(`The dealer of payment ${payment.paymentNumber} is missing`);
    const facts = {
      dealer,
      payee: payees.get(userId),
      otherDealers,
      bankFile,
      gstCautions,
      earlierPayments: earlier.get(userId) ?? [],
      dealerHold: holds.get(userId),
      recoveries: recoveries.get(userId),
      addressChangedAt: changedAt.get(userId),
      claims: claims.get(userId) ?? [],
      sameReference: byReference.get(payment.reference?.toUpperCase()) ?? [],
      now: call.now(),
      today: today(call),
    };
    return { ...payment, cautions: cautionsFor(payment, facts) };
  });
}

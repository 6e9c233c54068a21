import { auditChange } from '../../domain/audit-log/audit-entry.ts';
import { accountName } from '../../domain/journal/accounts.ts';
import type { DealerLedger } from '../../domain/journal/dealer-ledger.ts';
import { conflict, refuse } from '../../domain/refusal.ts';
import type { Tx } from '../../store/database/db.ts';
import { findLedgers, freeLedgerFor, saveLedger } from '../../store/journal/dealer-ledgers.ts';
import { audit } from '../audit-log/audit-log.ts';
import { commit, type Call } from '../context.ts';
import { assertUnchanged, EDITABLE } from '../editions.ts';
import { findDealer } from '../people/dealers.ts';
import { readAccounts } from './accounts.ts';

export interface LedgerView extends DealerLedger {
  /** The whole name of the account on which the dealer is owed. */
  ledgerName: string;
}

async function viewOf(call: Call, ledger: DealerLedger, session?: Tx): Promise<LedgerView> {
  const { names } = await readAccounts(call, session);
  return { ...ledger, ledgerName: accountName(names, 'dealer', ledger) };
}

/** For a dealer that has no voucher yet, this gives the ledger that its first would open. */
async function ledgerOf(call: Call, dealerCode: string, session?: Tx): Promise<DealerLedger> {
  const { userId, displayName } = await findDealer(call, { dealerCode }, { includeInactive: true });
  const stored = (await findLedgers(call.db, [userId], session)).get(userId);
  return stored ?? freeLedgerFor(call.db, { userId, code: dealerCode, name: displayName }, session);
}

export const readLedgerName = async (call: Call, dealerCode: string): Promise<LedgerView> =>
  viewOf(call, await ledgerOf(call, dealerCode));

/** The new name applies to every later export, also of earlier days, as a renamed ledger does in Tally. */
export const renameLedger = (
  call: Call,
  dealerCode: string,
  { code, name }: Pick<DealerLedger, 'code' | 'name'>,
): Promise<LedgerView & { warnings: string[] }> =>
  commit(call, async (session) => {
    const before = await ledgerOf(call, dealerCode, session);
    assertUnchanged(call, EDITABLE.ledger, before);
    const after = await freeLedgerFor(call.db, { userId: before.dealerId, code, name }, session);
    if (after.code !== code)
      refuse(
        conflict('DUPLICATE_LEDGER', `Another dealer's ledger has the code ${code}. Rename that first.`),
      );
    await saveLedger(call.db, after, session);
    const subject = { subject: 'LEDGER', subjectId: before.dealerId, label: dealerCode } as const;
    await audit(call, auditChange(subject, before, after), session);
    const [{ ledgerName: earlier }, view] = [
      await viewOf(call, before, session),
      await viewOf(call, after, session),
    ];
    const advice = `If your books have the ledger "${earlier}", rename it to "${view.ledgerName}" before the next import.`;
    return { ...view, warnings: earlier === view.ledgerName ? [] : [advice] };
  });

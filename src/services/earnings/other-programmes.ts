// One invoice may earn in two programmes on purpose. It also does when a register is loaded into the wrong one.
import { purchaseKey, type Note } from '../../domain/earnings/purchase.ts';
import { chunksOf } from '../../domain/lists.ts';
import type { Db, Tx } from '../../store/database/db.ts';
import { findPurchases } from '../../store/earnings/purchases.ts';
import { earningProgrammes } from '../../store/programmes/programmes.ts';
import type { Checked, PurchasesCommand } from './recording.ts';

const LOOKED_UP_AT_ONCE = 1_000;

/** The note names no programme, because its reader may be limited to regions and not know the other one. */
export async function notesOfOtherProgrammes(
  db: Db,
  command: PurchasesCommand,
  { accepted, earningsByCode }: Checked,
  session: Tx,
): Promise<Note[]> {
  if (command.action === 'VOID') return [];
  const repeated = new Set<string>();
  for (const { programmeCode, from, to } of await earningProgrammes(db, session)) {
    if (programmeCode === command.programmeCode) continue;
    const inItsDays = accepted.filter(({ date }) => date >= from && date <= to);
    for (const some of chunksOf(inItsDays, LOOKED_UP_AT_ONCE)) {
      const byKey = new Map(
        some.map((entry) => [
          purchaseKey(programmeCode, earningsByCode.get(entry.dealerCode)?.dealerId ?? '', entry.reference),
          entry,
        ]),
      );
      const known = await findPurchases(db, [...byKey.keys()], session);
      for (const [key, { date, reference }] of byKey)
        if (known.get(key)?.date === date) repeated.add(reference);
    }
  }
  const message = 'This earns in another programme already, and earns here too.';
  return [...repeated].map((reference) => ({ reference, message }));
}

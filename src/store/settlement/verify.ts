import type { ClaimDocument } from '../../../models/dealer-claim.ts';
import { clashesWith, documentKeysOf } from '../../domain/settlement/keys.ts';
import type { Db, Tx } from '../database/db.ts';
import { faultOf, type Finding } from '../requests/findings.ts';
import { findKeyHolders } from './keys.ts';

const nameOf = (key: string): string =>
  key.startsWith('creditNote') ? 'credit note number' : key.startsWith('irn') ? 'IRN' : 'invoice number';

/**
 * Checks that the number and IRN of each invoice, and the number of each credit note, are registered to their claim,
 * and that another claim has the same one only where the rules allow it. Voided documents are left out.
 */
export async function keyFindings(db: Db, claims: ClaimDocument[], session: Tx): Promise<Finding[]> {
  const held = claims.flatMap((claim) => documentKeysOf(claim).map((key) => ({ claim, key })));
  const holdersByKey = await findKeyHolders(
    db,
    held.map(({ key }) => key.key),
    session,
  );
  return held.flatMap(({ claim: { _id, requestNumber }, key }): Finding[] => {
    const holders = holdersByKey.get(key.key) ?? [];
    const position = holders.findIndex(({ requestId, scope }) => requestId === _id && scope === key.scope);
    if (position < 0) return [faultOf(`${requestNumber}: its ${nameOf(key.key)} is not registered`)];
    const other = holders.slice(0, position).find((holder) => clashesWith(key, holder));
    if (!other) return [];
    const message = `${requestNumber}: control 5: its ${nameOf(key.key)} is also on ${other.requestNumber}`;
    return [{ message, isWarning: holders[position]?.predatesRule === true }];
  });
}

// Tally's registers name each party by its ledger, and have no dealer codes.
import { isInReach, type Reach } from '../access/reach.ts';
import { groupBy } from '../lists.ts';
import type { User } from '../people/user.ts';
import { firstFew } from '../warnings.ts';
import type { GivenPurchase, Sorted } from './purchase.ts';

export type NamedDealer = Pick<User, 'displayName' | 'region'> & { dealerCode: string };

const keyOf = (name: string): string => name.toLowerCase().replace(/[^\p{L}\p{M}\p{N}]/gu, '');

/** A ledger has the dealer's name, perhaps with its code before or after it. */
const keysOf = ({ displayName, dealerCode }: NamedDealer): string[] =>
  [displayName, displayName + dealerCode, dealerCode + displayName].map(keyOf);

/**
 * Gives its dealer's code to each entry that has a name in its place. Only a whole name counts, and only if one dealer
 * has it. An entry that names nobody within reach stays as it is, and is refused later as any unknown code is.
 */
export function withDealerCodes(
  entries: GivenPurchase[],
  dealers: NamedDealer[],
  reach: Reach,
): Pick<Sorted, 'accepted' | 'errors'> & { warnings: string[] } {
  const codes = new Set(dealers.map(({ dealerCode }) => dealerCode));
  const byName = groupBy(
    dealers.flatMap((dealer) => [...new Set(keysOf(dealer))].map((key) => ({ key, dealer }))),
    ({ key }) => key,
  );
  const sorted: Pick<Sorted, 'accepted' | 'errors'> = { accepted: [], errors: [] };
  const readings = new Set<string>();
  for (const entry of entries) {
    const { dealerCode: written, path } = entry;
    const code = written.toUpperCase();
    const namesakes = codes.has(code) ? [] : (byName.get(keyOf(written)) ?? []);
    const found = namesakes.find(({ dealer }) => isInReach(reach, dealer.region))?.dealer;
    if (!found) sorted.accepted.push(code === written ? entry : { ...entry, dealerCode: code });
    else if (namesakes.length > 1)
      sorted.errors.push({
        path: `${path}.dealerCode`,
        message: `${written} is the name of several dealers. Give the dealer's code`,
      });
    else {
      sorted.accepted.push({ ...entry, dealerCode: found.dealerCode });
      readings.add(`${found.displayName} (${found.dealerCode})`);
    }
  }
  const warnings = readings.size > 0 ? [`These dealers were found by name: ${firstFew([...readings])}.`] : [];
  return { ...sorted, warnings };
}

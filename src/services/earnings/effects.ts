import { purchasedPaise, type Earnings } from '../../domain/earnings/earnings.ts';
import { grantOf, type EarningsChange } from '../../domain/earnings/grants.ts';
import { LIMITS } from '../../domain/limits.ts';
import { sum, type Paise } from '../../domain/money.ts';
import { hashedEdition } from '../editions.ts';

/** What a command does to one dealer. It is plain data, which can pass from one process to another. */
export interface DealerEffect {
  dealerCode: string;
  dealerName: string;
  /** All that the dealer has then bought and not returned. */
  purchasedPaise: Paise;
  earnedBeforePaise: Paise;
  earnedPaise: Paise;
  /** By how much its allocation rises. A fall is negative. */
  grantPaise: Paise;
}

/** What a command does to all dealers. Each sum is a change, and may be negative. */
export interface Effects extends Pick<
  Earnings,
  'boughtPaise' | 'returnedPaise' | 'earnedPaise' | 'grantedPaise'
> {
  dealers: number;
  /** The largest changes of earnings come first. It holds at most `LIMITS.previewedChanges`. */
  changes: DealerEffect[];
}

const effectOf = (change: EarningsChange): DealerEffect => ({
  dealerCode: change.dealer.dealerCode ?? '',
  dealerName: change.dealer.displayName,
  purchasedPaise: purchasedPaise(change.after),
  earnedBeforePaise: change.before.earnedPaise,
  earnedPaise: change.after.earnedPaise,
  grantPaise: grantOf(change),
});

export function effectsOf(changes: EarningsChange[]): Effects {
  const changeOf = (field: keyof Effects & keyof Earnings): Paise =>
    sum(changes.map(({ before, after }) => after[field] - before[field]));
  const sizeOf = ({ before, after }: EarningsChange): Paise =>
    Math.abs(after.earnedPaise - before.earnedPaise);
  return {
    dealers: changes.length,
    boughtPaise: changeOf('boughtPaise'),
    returnedPaise: changeOf('returnedPaise'),
    earnedPaise: changeOf('earnedPaise'),
    grantedPaise: changeOf('grantedPaise'),
    changes: changes
      .toSorted((one, other) => sizeOf(other) - sizeOf(one))
      .slice(0, LIMITS.previewedChanges)
      .map(effectOf),
  };
}

/** Gives the edition of a dry run, from the programme's version and the changes that it showed. */
export const editionOfChanges = (version: number, changes: EarningsChange[]): number =>
  hashedEdition([
    version,
    ...changes
      .map(
        ({ before, after }) =>
          `${after.dealerId} ${purchasedPaise(after) - purchasedPaise(before)} ${after.earnedPaise - before.earnedPaise} ${after.grantedPaise - before.grantedPaise}`,
      )
      .sort(),
  ]);

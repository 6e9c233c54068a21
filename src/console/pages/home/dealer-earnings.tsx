import type { VNode } from 'preact';
import { useAll } from '../../api/queries.ts';
import { route } from '../../api/routes.ts';
import type { Earnings } from '../../api/types.ts';
import { day, joined, rupees, sentences } from '../../format.ts';
import { useMe } from '../../hooks/me.ts';
import { purchasesPage } from '../../links.ts';
import { Bar, Card, Figures } from '../../parts/layout.tsx';
import { useOutlet } from '../../parts/outlets.tsx';
import { Loaded } from '../../parts/states.tsx';
import { describeNextTier, describeWaiting } from '../earnings/parts.tsx';

function describeRest({ allocation, granted }: Earnings): string {
  if (!allocation || allocation.isClosed) return '';
  return sentences(
    allocation.amount > granted &&
      `The allocation also holds ${rupees(allocation.amount - granted)} from elsewhere.`,
    allocation.effectiveExpiresOn && `What is left expires after ${day(allocation.effectiveExpiresOn)}.`,
  );
}

function InProgramme({ earnings }: { earnings: Earnings }): VNode {
  const { programmeCode, programmeName, dealerCode, dealerName, purchased, nextTier, allocation } = earnings;
  const title = joined(programmeName, useMe().outlets.length > 1 && dealerName);
  const waiting = describeWaiting(earnings);
  return (
    <li>
      <div class="heading">
        <strong>{title}</strong>
        <a href={`#${purchasesPage(programmeCode, dealerCode)}`}>
          Your purchases<span class="unseen"> in {title}</span>
        </a>
      </div>
      <Figures
        of={{
          'Bought, less returns': purchased,
          Earned: earnings.earned,
          Reserved: allocation?.reserved ?? 0,
          Spent: allocation?.spent ?? 0,
          Left: allocation?.available ?? 0,
        }}
      />
      {nextTier && !allocation?.isClosed && <Bar parts={{ first: purchased }} whole={nextTier.over} />}
      <p>
        {describeNextTier(earnings)} {describeRest(earnings)}
      </p>
      {waiting && <p class="notice warn">{waiting}</p>}
    </li>
  );
}

/** It shows nothing to a dealer that has no purchases on record. */
export const DealerEarnings = (): VNode => (
  <Loaded from={useAll(route('GET /earnings', { dealerCode: useOutlet()?.dealerCode }))} isQuiet>
    {(all) =>
      all.length > 0 && (
        <Card title="What you have earned" tools={<a href="#/earnings">As a table</a>}>
          <ul class="feed">
            {all.map((earnings) => (
              <InProgramme key={joined(earnings.programmeCode, earnings.dealerCode)} earnings={earnings} />
            ))}
          </ul>
        </Card>
      )
    }
  </Loaded>
);

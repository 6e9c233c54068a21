import type { VNode } from 'preact';
import type { AnswerOf } from '../../api/routes.ts';
import type { Earnings } from '../../api/types.ts';
import { rupees } from '../../format.ts';
import { Named, Table } from '../../parts/layout.tsx';

/** A closed allocation gets no more money, so it is promised no tier. */
export function describeNextTier({ percent, nextTier, allocation }: Earnings): string {
  if (allocation?.isClosed) return 'The allocation is closed, so further purchases add nothing to it.';
  return nextTier
    ? `Earns ${percent}% now, and ${nextTier.percent}% after ${rupees(nextTier.remaining)} more.`
    : `Earns ${percent}%, in the last tier.`;
}

/** Says why the allocation is out of step with the earnings, if it is. */
export function describeWaiting({
  notGranted,
  whyNotGranted,
  overGranted,
  allocation,
}: Earnings): string | null {
  const isClosed = allocation?.isClosed === true;
  if (notGranted > 0)
    return `${rupees(notGranted)} is earned and not granted${isClosed ? '' : ' yet'}. ${whyNotGranted ?? ''}`;
  if (overGranted === 0) return null;
  const outlook = isClosed ? '' : ' Later purchases make it good first.';
  return `${rupees(overGranted)} could not be taken back when the earnings fell.${outlook}`;
}

type Changes = AnswerOf<'PUT /programmes/:programmeCode'>['meta']['changes'];

/** Shows what a dry run would do to each dealer. `dealers` counts those that are not listed too. */
export const DealerChanges = ({ changes, dealers }: { changes: Changes; dealers: number }): VNode | null =>
  changes.length === 0 ? null : (
    <>
      {dealers > changes.length && <p>These are the {changes.length} largest changes.</p>}
      <div class="scrolls" tabIndex={0}>
        <Table
          rows={changes}
          columns={{
            Dealer: ({ dealerName, dealerCode }) => <Named name={dealerName} note={dealerCode} />,
            'Earned now': ({ earnedBefore }) => earnedBefore,
            Becomes: ({ earned }) => earned,
            'Allocation moves by': ({ allocationChange }) => allocationChange,
          }}
        />
      </div>
    </>
  );

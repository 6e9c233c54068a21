import type { VNode } from 'preact';
import { useApi } from '../../api/queries.ts';
import { route, type RowOf } from '../../api/routes.ts';
import { day, rupees } from '../../format.ts';
import { CommandButton } from '../../forms/command-form.tsx';
import { ReasonField } from '../../forms/fields.tsx';
import { useMe } from '../../hooks/me.ts';
import { Named } from '../../parts/layout.tsx';
import { Permitted } from '../../parts/permitted.tsx';
import { Loaded } from '../../parts/states.tsx';

interface Props {
  hold: RowOf<'GET /holds'>;
}

export function PendingPayments({ hold: { pendingPayments } }: Props): VNode {
  const { can } = useMe();
  return (
    <>
      {pendingPayments.map(({ paymentId, paymentNumber, runId, netAmount }) => (
        <div key={paymentId}>
          <Named name={paymentNumber} to={can('runs.read') && `/payments/${runId}`} /> of {rupees(netAmount)}{' '}
          is approved, and may be at the bank.
        </div>
      ))}
    </>
  );
}

export function HoldButton({ hold }: Props): VNode {
  const { dealerCode, dealerName, isOnHold, etag } = hold;
  return (
    <Permitted to="holds.write">
      <CommandButton
        // A dialog that was opened to hold a dealer must close, and not turn into the one that releases it.
        key={isOnHold}
        opener={isOnHold ? 'Release' : 'Put on hold'}
        title={isOnHold ? `Release ${dealerName}` : `Put ${dealerName} on hold`}
        isDanger={!isOnHold}
        to={route(`POST /dealers/code/:dealerCode/${isOnHold ? 'release' : 'hold'}`, { dealerCode })}
        etag={etag}
        done={`${dealerName} ${isOnHold ? 'can be paid again' : 'is on hold'}`}
      >
        {(field) => (
          <>
            <p>
              {isOnHold
                ? 'Its invoices can be paid again. Those that the hold took out of a run need a new one.'
                : 'Nothing is paid to it until it is released, and it leaves every run that is not approved. It can still claim and invoice. It is not told, and cannot read your reason.'}
            </p>
            <PendingPayments hold={hold} />
            <ReasonField field={field} />
          </>
        )}
      </CommandButton>
    </Permitted>
  );
}

/** Stands at the top of a dealer's page, for staff. */
export const HoldNotice = ({ dealerCode }: { dealerCode: string }): VNode => (
  <Loaded from={useApi(route('GET /dealers/code/:dealerCode/hold', { dealerCode }))} isQuiet>
    {({ data: hold }) =>
      hold.heldAt && (
        <div class="notice warn">
          <strong>On hold since {day(hold.heldAt)}, so nothing is paid.</strong> {hold.heldBy?.displayName}:{' '}
          {hold.reason}
          <PendingPayments hold={hold} />
        </div>
      )
    }
  </Loaded>
);

export const HoldAction = ({ dealerCode }: { dealerCode: string }): VNode => (
  <Loaded from={useApi(route('GET /dealers/code/:dealerCode/hold', { dealerCode }))} isQuiet>
    {({ data: hold }) => <HoldButton hold={hold} />}
  </Loaded>
);

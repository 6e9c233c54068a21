import type { VNode } from 'preact';
import { useApi } from '../../api/queries.ts';
import { route } from '../../api/routes.ts';
import type { Recovery } from '../../api/types.ts';
import { day, rupees } from '../../format.ts';
import { statementPage } from '../../links.ts';
import { Card, Figures, Named, Page, Table } from '../../parts/layout.tsx';
import { Loaded } from '../../parts/states.tsx';
import { RecoveryActions } from './actions.tsx';

function standingOf(recovery: Recovery): string {
  const { status, requestedBy, approvedBy, cancelledBy, cancelReason, outstandingAmount, dealerName } =
    recovery;
  if (status === 'REQUESTED')
    return `${requestedBy.displayName} asked for this. It waits for approval, and the dealer knows nothing of it yet.`;
  if (status === 'CANCELLED')
    return `Cancelled by ${cancelledBy?.displayName ?? ''}, so nothing was taken back: ${cancelReason ?? ''}`;
  const decided = `Asked for by ${requestedBy.displayName}, and approved by ${approvedBy?.displayName ?? ''}.`;
  return status === 'CLOSED'
    ? `Nothing more is owed. ${decided}`
    : `${dealerName} still owes ${rupees(outstandingAmount)}. That comes off its next payments, unless it is repaid. ${decided}`;
}

function Details({ recovery }: { recovery: Recovery }): VNode {
  const { amount, nettedAmount, repaidAmount, waivedAmount, outstandingAmount, entries, waiver } = recovery;
  return (
    <>
      <p class="standing">{standingOf(recovery)}</p>
      <blockquote>{recovery.reason}</blockquote>
      {waiver && (
        <p class="notice warn">
          {waiver.requestedBy.displayName} asks to waive {rupees(waiver.amount)}: {waiver.reason}
        </p>
      )}
      {recovery.whyNotApprove && <p class="muted">You cannot approve it. {recovery.whyNotApprove}</p>}
      {recovery.pendingNettings.map((pending) => (
        <p key={pending.paymentId} class="notice live">
          Payment {pending.paymentNumber} will take {rupees(pending.amount)} of it, once it is paid.
        </p>
      ))}
      <Figures
        of={{
          'Amount, without GST': amount,
          ...(entries.length > 0 && {
            'Taken off payments': nettedAmount,
            Repaid: repaidAmount,
            ...(waivedAmount > 0 && { Waived: waivedAmount }),
            'Still owed': outstandingAmount,
          }),
        }}
      />
      {entries.length > 0 && (
        <Card title="History">
          <Table
            rows={entries}
            totalled={['Owed']}
            columns={{
              Date: ({ date }) => day(date),
              What: ({ note, recordedBy }) => <Named name={note} note={recordedBy?.displayName} />,
              Owed: (entry) => entry.amount,
            }}
          />
        </Card>
      )}
    </>
  );
}

export const RecoveryPage = ({ id }: { id: string }): VNode => (
  <Loaded from={useApi(route('GET /recoveries/:recoveryId', { recoveryId: id }))}>
    {({ data: recovery }) => (
      <Page
        title={`Recovery ${recovery.recoveryNumber}`}
        note={
          <>
            From <Named name={recovery.dealerName} to={statementPage(recovery.dealerCode)} />, for the claim{' '}
            <Named name={recovery.requestNumber} to={`/requests/${recovery.requestId}`} />
          </>
        }
        tools={<RecoveryActions recovery={recovery} />}
      >
        <Details recovery={recovery} />
      </Page>
    )}
  </Loaded>
);

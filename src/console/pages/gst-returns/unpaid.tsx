import type { VNode } from 'preact';
import { route } from '../../api/routes.ts';
import { counted, day, joined } from '../../format.ts';
import { Downloads } from '../../parts/buttons.tsx';
import { Named } from '../../parts/layout.tsx';
import { List } from '../../parts/states.tsx';
import { GstPage } from './gst-page.tsx';

export const UnpaidInvoices = (): VNode => (
  <GstPage tools={<Downloads of={route('GET /gst-returns/unpaid/export')} />}>
    <p>
      If an invoice is unpaid 180 days after its date, the credit for its GST must be given back with
      interest. These have at most 30 days left.
    </p>
    <div class="card">
      <List
        of={route('GET /gst-returns/unpaid')}
        keyOf={({ requestId }) => requestId}
        empty="No unpaid invoice is that old."
        columns={{
          Invoice: ({ invoiceNumber, invoiceDate, requestId, requestNumber }) => (
            <Named
              name={invoiceNumber}
              to={`/requests/${requestId}`}
              note={joined(day(invoiceDate), requestNumber)}
            />
          ),
          Dealer: ({ dealerName, dealerCode }) => <Named name={dealerName} note={dealerCode} />,
          'Pay by': ({ payBy, daysLeft, isInRun }) => (
            <Named
              name={day(payBy)}
              note={joined(
                `${counted(Math.abs(daysLeft), 'day')} ${daysLeft < 0 ? 'ago' : 'left'}`,
                isInRun && 'in a payment run',
              )}
            />
          ),
          GST: ({ gst }) => gst,
          Total: ({ totalAmount }) => totalAmount,
        }}
      />
    </div>
  </GstPage>
);

import type { VNode } from 'preact';
import { route } from '../../api/routes.ts';
import type { Claim } from '../../api/types.ts';
import { day, joined, rupees, sumOf, today } from '../../format.ts';
import { CommandButton } from '../../forms/command-form.tsx';
import { Field, ReasonField } from '../../forms/fields.tsx';
import { useMe } from '../../hooks/me.ts';
import { Opener } from '../../parts/dialog.tsx';
import { Badge, Card, Figures, Named } from '../../parts/layout.tsx';
import { NewRun } from '../payments/new-run.tsx';
import { ClaimRecoveries, RequestRecovery } from '../recoveries/of-claim.tsx';
import { InvoiceForm } from './invoice-form.tsx';
import type { OpenRequest } from './open-request.ts';
import { PaymentFailure, PaymentNettings, RemittanceAdvice } from './payment-notes.tsx';
import { Receipt } from './receipt.tsx';
import { Flags } from './standing.tsx';

const afterTds = ({ totalAmount, tdsAmount }: NonNullable<Claim['invoice']>): number =>
  sumOf([totalAmount, -tdsAmount]);

function InvoiceFacts({
  request,
  invoice,
}: {
  request: OpenRequest;
  invoice: NonNullable<Claim['invoice']>;
}): VNode {
  const {
    invoiceNumber,
    invoiceDate,
    irn,
    attachmentId,
    taxableValue,
    cgst,
    sgst,
    utgst,
    igst,
    roundOff,
    totalAmount,
    tdsAmount,
  } = invoice;
  const withheld = tdsAmount > 0 && { TDS: tdsAmount, 'After TDS': afterTds(invoice) };
  const taxes = Object.entries({ CGST: cgst, SGST: sgst, UTGST: utgst, IGST: igst }).filter(
    ([, amount]) => amount > 0,
  );
  return (
    <>
      <p>
        {joined(
          `Invoice ${invoiceNumber} of ${day(invoiceDate)}`,
          invoice.bookedOn !== invoiceDate && `Booked on ${day(invoice.bookedOn)}`,
          `Billed to ${invoice.billToGstin}`,
          irn && `IRN ${irn}`,
        )}{' '}
        {attachmentId && (
          <Opener look="quiet" label="See its file">
            <Receipt requestId={request.requestId} attachmentId={attachmentId} />
          </Opener>
        )}
      </p>
      <Figures
        of={{
          'Taxable value': taxableValue,
          ...Object.fromEntries(taxes),
          ...(roundOff !== 0 && { 'Round-off': roundOff }),
          Total: totalAmount,
          ...withheld,
        }}
      />
    </>
  );
}

export function Settlement({ request, claim }: { request: OpenRequest; claim: Claim }): VNode {
  const { invoice, payment, voided, settlementState, whyNotSettle, dealerHold, dealerDebt, recoveredAmount } =
    claim;
  const { requestId, etag, may } = request;
  const { can } = useMe();
  const voiding = (document: 'invoice' | 'credit-note', what: string): VNode => (
    <CommandButton
      opener={`Void the ${what}`}
      isDanger
      to={route(`POST /dealer-claims/:requestId/${document}/void`, { requestId })}
      etag={etag}
      done={`The ${what} is void`}
    >
      {(field) => (
        <>
          <p>
            {document === 'invoice'
              ? 'The claim then waits for a new invoice.'
              : 'The invoice is then unpaid again.'}{' '}
            The books get a reversal, and a closed period stays as it is. This cannot be undone.
          </p>
          <ReasonField field={field} />
        </>
      )}
    </CommandButton>
  );
  const tools = (
    <>
      {payment?.status === 'PAID' && can('payments.read', 'business.read') && (
        <RemittanceAdvice paymentId={payment.paymentId} />
      )}
      {can('payments.prepare') &&
        settlementState === 'AWAITING_CREDIT_NOTE' &&
        !dealerHold &&
        payment?.status !== 'PENDING' && (
          <NewRun opener="Pay it in a run" chosen={{ requestIds: [requestId] }} />
        )}
      {may('recordCreditNote') && (
        <CommandButton
          opener="Record a credit note"
          label={`Settle ${rupees(invoice ? afterTds(invoice) : 0)}`}
          initial={{ date: today(), kind: 'COMMERCIAL' }}
          to={route('POST /dealer-claims/:requestId/credit-note', { requestId })}
          etag={etag}
          done="The claim is settled"
        >
          {(field) => (
            <>
              <Flags claim={claim} />
              {dealerDebt !== null && dealerDebt > 0 && (
                <p class="notice warn">
                  The dealer owes {rupees(dealerDebt)} from recoveries. A run would take that off, and this
                  note does not.
                </p>
              )}
              <Field name={field('creditNoteNumber')} label="Credit note number" />
              <Field name={field('date')} label="Date" kind="date" />
              <Field name={field('kind')} label="Kind" options={['COMMERCIAL', ['GST', 'GST']]} />
            </>
          )}
        </CommandButton>
      )}
      {may('voidInvoice') && voiding('invoice', 'invoice')}
      {may('voidCreditNote') && voiding('credit-note', 'credit note')}
      {may('requestRecovery') && <RequestRecovery request={request} />}
    </>
  );
  const mayHaveRecoveries =
    recoveredAmount > 0 || settlementState === 'SETTLED' || payment?.status === 'FAILED' || voided.length > 0;
  return (
    <>
      <Card title="Invoice and payment" tools={tools}>
        {invoice && <InvoiceFacts request={request} invoice={invoice} />}
        {payment && (
          <p>
            <Named
              name={`Payment ${payment.paymentNumber}`}
              to={can('runs.read') && `/payments/${payment.runId}`}
            />{' '}
            of {day(payment.date)} <Badge of={payment.status} /> {payment.reference}
          </p>
        )}
        {payment?.status === 'FAILED' && <PaymentFailure request={request} />}
        {payment?.isApproved && payment.status !== 'FAILED' && can('payments.read', 'business.read') && (
          <PaymentNettings paymentId={payment.paymentId} />
        )}
        {recoveredAmount > 0 && <p>{rupees(recoveredAmount)} of this claim is taken back by a recovery.</p>}
        {dealerHold && <p class="notice warn">It cannot be paid now. {dealerHold}</p>}
        {whyNotSettle && !dealerHold && payment?.status !== 'PENDING' && (
          <p class="muted">You cannot settle it by credit note. {whyNotSettle}</p>
        )}
        {voided.map((entry) => (
          <p key={entry.voidedAt} class="muted">
            {entry.voidedBy.displayName} voided{' '}
            {entry.invoice?.invoiceNumber ?? entry.creditNote?.creditNoteNumber} on {day(entry.voidedAt)}:{' '}
            {entry.reason}
          </p>
        ))}
        {may('recordInvoice') ? (
          <InvoiceForm request={request} claim={claim} />
        ) : (
          !invoice && <small>No invoice is recorded here.</small>
        )}
      </Card>
      {mayHaveRecoveries && can('payments.read', 'business.read') && <ClaimRecoveries request={request} />}
    </>
  );
}

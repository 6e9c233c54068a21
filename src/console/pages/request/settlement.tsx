import type { ComponentChildren, VNode } from 'preact';
import type { Claim } from '../../api/types.ts';
import { day, numberIn, rupees, today, words } from '../../format.ts';
import { useForm, type Values } from '../../hooks/form.ts';
import { Field, Form } from '../../parts/form.tsx';
import { Badge, Figures } from '../../parts/layout.tsx';
import { download } from '../../api/client.ts';
import { useMe } from '../../hooks/me.ts';
import { Act } from '../../parts/states.tsx';
import type { OpenRequest } from './open-request.ts';

interface EntryProps {
  request: OpenRequest;
  path: string;
  label: string;
  initial: Values;
  bodyOf?: (values: Values) => object;
  children: ComponentChildren;
}

function Entry({ request, path, label, initial, bodyOf = (values) => values, children }: EntryProps): VNode {
  const target = `/dealer-claims/${request.workflow.requestId}/${path}`;
  const form = useForm(target, initial);
  return (
    <div class="drawer">
      <Form
        form={form}
        label={label}
        isDanger={path.endsWith('void')}
        submit={() => request.command(form, { path: target, body: bodyOf(form.values) })}
      >
        <div class="fields">{children}</div>
      </Form>
    </div>
  );
}

const Voiding = ({ request, path, what }: { request: OpenRequest; path: string; what: string }): VNode => (
  <details>
    <summary>The {what} has a mistake</summary>
    <Entry request={request} path={`${path}/void`} label={`Void the ${what}`} initial={{ reason: '' }}>
      <Field name="reason" label="Reason" />
    </Entry>
  </details>
);

function InvoiceFacts({ invoice }: { invoice: NonNullable<Claim['invoice']> }): VNode {
  const taxes = Object.entries({
    CGST: invoice.cgst,
    SGST: invoice.sgst,
    UTGST: invoice.utgst,
    IGST: invoice.igst,
  }).filter(([, amount]) => amount > 0);
  return (
    <>
      <h3>
        Invoice {invoice.invoiceNumber} of {day(invoice.invoiceDate)}, at{' '}
        {[...new Set(invoice.lines.map(({ gstRate }) => `${gstRate}%`))].join(' and ')} GST
      </h3>
      <Figures
        of={{
          'Taxable value': invoice.taxableValue,
          ...Object.fromEntries(taxes),
          Total: invoice.totalAmount,
        }}
      />
      {invoice.irn && <p class="muted">IRN {invoice.irn}</p>}
    </>
  );
}

export function Settlement({
  request,
  claim: { settlementState, invoice, creditNote, payment, expectedPaymentDate, voided },
}: {
  request: OpenRequest;
  claim: Claim;
}): VNode {
  const me = useMe();
  const invoiceBody = ({ gstRate = '', irn = '', ...values }: Values): object => ({
    ...values,
    gstRate: numberIn(gstRate),
    irn: irn.trim() || null,
  });
  return (
    <>
      <p>
        <Badge of={settlementState} />{' '}
        {settlementState === 'NOT_DUE' && (
          <span class="muted">
            An invoice can be recorded once the claim is approved with an amount to pay.
          </span>
        )}
      </p>
      {invoice && <InvoiceFacts invoice={invoice} />}
      {creditNote && (
        <h3>
          Credit note {creditNote.creditNoteNumber} of {day(creditNote.date)} (
          {creditNote.kind === 'GST' ? 'GST' : 'commercial'}) for {rupees(creditNote.amount)}
        </h3>
      )}
      {expectedPaymentDate && <p>Payment is expected by {day(expectedPaymentDate)}.</p>}
      {payment && (
        <p>
          Payment {payment.paymentNumber} of {day(payment.date)} <Badge of={payment.status} />{' '}
          {payment.reference}{' '}
          {payment.status === 'PAID' && (me.isDealer || me.role !== 'USER') && (
            <Act work={() => download(`/payments/${payment.paymentId}/advice`)}>Remittance advice</Act>
          )}
        </p>
      )}
      {voided.map((entry) => (
        <p key={entry.voidedAt} class="muted">
          {entry.voidedBy.displayName} voided{' '}
          {entry.invoice?.invoiceNumber ?? entry.creditNote?.creditNoteNumber} on {day(entry.voidedAt)}:{' '}
          {entry.reason}
        </p>
      ))}
      {request.may('recordInvoice') && (
        <Entry
          request={request}
          path="invoice"
          label="Record the invoice"
          initial={{ invoiceNumber: '', invoiceDate: today(), gstRate: '18' }}
          bodyOf={invoiceBody}
        >
          <Field name="invoiceNumber" label="Invoice number" />
          <Field name="invoiceDate" label="Invoice date" kind="date" />
          <Field name="gstRate" label="GST rate (%)" kind="amount" />
          <Field name="irn" label="IRN" hint="Optional" />
        </Entry>
      )}
      {request.may('recordCreditNote') && (
        <Entry
          request={request}
          path="credit-note"
          label="Record the credit note"
          initial={{ creditNoteNumber: '', date: today(), kind: 'COMMERCIAL' }}
        >
          <Field name="creditNoteNumber" label="Credit note number" />
          <Field name="date" label="Date" kind="date" />
          <Field
            name="kind"
            label="Kind"
            options={[
              ['COMMERCIAL', words('COMMERCIAL')],
              ['GST', 'GST'],
            ]}
          />
        </Entry>
      )}
      {request.may('voidInvoice') && <Voiding request={request} path="invoice" what="invoice" />}
      {request.may('voidCreditNote') && <Voiding request={request} path="credit-note" what="credit note" />}
    </>
  );
}

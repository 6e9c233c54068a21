import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { useFormContext } from 'react-hook-form';
import { asApiError, download } from '../../api/client.ts';
import type { Claim } from '../../api/types.ts';
import { day, joined, rupees, today } from '../../format.ts';
import { CommandButton } from '../../forms/command-form.tsx';
import { Field, ReasonField, Rows, useTyped } from '../../forms/fields.tsx';
import { Form, type Submission, type Values } from '../../forms/form.tsx';
import { useMe } from '../../hooks/me.ts';
import { Opener } from '../../parts/dialog.tsx';
import { Badge, Card, Figures, Named } from '../../parts/layout.tsx';
import { Act, FileButton } from '../../parts/states.tsx';
import { numberIn } from '../../typed.ts';
import { NewRun } from '../payments/new-run.tsx';
import { Receipt } from './attachments.tsx';
import type { OpenRequest } from './open-request.ts';
import { awaitReading, uploadFile } from './uploads.ts';

/** The invoice's own file fills in its number, date and IRN. */
function InvoiceFile({
  request,
  onBusy,
}: {
  request: OpenRequest;
  onBusy: (work: Promise<void>) => void;
}): VNode {
  const { setValue, getValues } = useFormContext<Values>();
  const fileName = useTyped('fileName');
  const [state, setState] = useState('');
  async function attach(file: File): Promise<void> {
    setState('Sending…');
    try {
      const { attachmentId } = await uploadFile(request, file);
      setValue('attachmentId', attachmentId);
      setValue('fileName', file.name);
      setState('');
      void awaitReading(request, attachmentId).then((reading) => {
        const isUntouched = !getValues('invoiceNumber');
        for (const [name, value] of Object.entries({
          invoiceNumber: reading?.billNumber,
          invoiceDate: reading?.date,
          irn: reading?.irn,
        }))
          if (value && isUntouched) setValue(name, value);
      });
    } catch (error) {
      setState(asApiError(error).message);
      throw error;
    }
  }
  return (
    <p class="buttons">
      <FileButton label="Add the invoice's file" onFiles={([file]) => file && onBusy(attach(file))} />
      <small role="status">{state || fileName}</small>
    </p>
  );
}

function TaxFields({ payable }: { payable: number }): VNode {
  const rate = numberIn(useTyped('gstRate'));
  const { watch } = useFormContext<Values>();
  return (
    <>
      <Field name="isSplit" label="It has several GST rates" kind="check" />
      {watch('isSplit') ? (
        <Rows list="lines" noun="Rate">
          {(row) => (
            <>
              <Field name={`${row}.taxableValue`} label="Taxable value (₹)" kind="amount" />
              <Field name={`${row}.gstRate`} label="GST rate (%)" kind="number" />
            </>
          )}
        </Rows>
      ) : (
        <div class="fields">
          <Field
            name="gstRate"
            label="GST rate (%)"
            kind="number"
            hint={
              rate === null ? undefined : `About ${rupees(Math.round(payable * (1 + rate / 100)))} in all`
            }
          />
        </div>
      )}
    </>
  );
}

function InvoiceForm({ request, claim }: { request: OpenRequest; claim: Claim }): VNode {
  const [upload] = useState({ sent: Promise.resolve() });
  async function submit({ body: { isSplit, ...body }, values, send }: Submission): Promise<string> {
    await upload.sent.finally(() => (upload.sent = Promise.resolve()));
    await send({
      path: `${request.claimPath}/invoice`,
      etag: request.etag,
      body: { ...body, attachmentId: values().attachmentId },
    });
    return 'The invoice is sent';
  }
  return (
    <Form
      draft={`${request.path} invoice`}
      initial={{ invoiceDate: today(), gstRate: '18', lines: [{}, {}] }}
      label="Send the invoice"
      submit={submit}
    >
      <InvoiceFile request={request} onBusy={(work) => void (upload.sent = work).catch(() => undefined)} />
      <div class="fields">
        <Field name="invoiceNumber" label="Invoice number" />
        <Field name="invoiceDate" label="Invoice date" kind="date" />
        <Field name="irn" label="IRN" hint="Only on an e-invoice" />
      </div>
      <TaxFields payable={claim.budgetTracking.payableAmount} />
    </Form>
  );
}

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
    totalAmount,
  } = invoice;
  const taxes = Object.entries({ CGST: cgst, SGST: sgst, UTGST: utgst, IGST: igst }).filter(
    ([, amount]) => amount > 0,
  );
  return (
    <>
      <p>
        {joined(`Invoice ${invoiceNumber} of ${day(invoiceDate)}`, irn && `IRN ${irn}`)}{' '}
        {attachmentId && (
          <Opener look="quiet" label="See its file">
            <Receipt request={request} attachmentId={attachmentId} />
          </Opener>
        )}
      </p>
      <Figures of={{ 'Taxable value': taxableValue, ...Object.fromEntries(taxes), Total: totalAmount }} />
    </>
  );
}

export function Settlement({ request, claim }: { request: OpenRequest; claim: Claim }): VNode {
  const { invoice, payment, voided } = claim;
  const { claimPath, etag, may } = request;
  const { isDealer, isManager } = useMe();
  const voiding = (path: string, what: string): VNode => (
    <CommandButton
      opener={`Void the ${what}`}
      isDanger
      path={`${claimPath}/${path}/void`}
      etag={etag}
      done={`The ${what} is void`}
    >
      <ReasonField />
    </CommandButton>
  );
  const tools = (
    <>
      {payment?.status === 'PAID' && (isDealer || isManager) && (
        <Act work={() => download(`/payments/${payment.paymentId}/advice`)}>Remittance advice</Act>
      )}
      {may('recordCreditNote') && (
        <NewRun opener="Pay it in a run" chosen={{ requestIds: [claim.requestId] }} />
      )}
      {may('recordCreditNote') && (
        <CommandButton
          opener="Record a credit note"
          label={`Settle ${rupees(invoice?.totalAmount ?? 0)}`}
          initial={{ date: today(), kind: 'COMMERCIAL' }}
          path={`${claimPath}/credit-note`}
          etag={etag}
          done="The claim is settled"
        >
          <Field name="creditNoteNumber" label="Credit note number" />
          <Field name="date" label="Date" kind="date" />
          <Field name="kind" label="Kind" options={['COMMERCIAL', ['GST', 'GST']]} />
        </CommandButton>
      )}
      {may('voidInvoice') && voiding('invoice', 'invoice')}
      {may('voidCreditNote') && voiding('credit-note', 'credit note')}
    </>
  );
  return (
    <Card title="Invoice and payment" tools={tools}>
      {invoice && <InvoiceFacts request={request} invoice={invoice} />}
      {payment && (
        <p>
          <Named name={`Payment ${payment.paymentNumber}`} to={isManager && `/payments/${payment.runId}`} />{' '}
          of {day(payment.date)} <Badge of={payment.status} /> {payment.reference}
        </p>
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
  );
}

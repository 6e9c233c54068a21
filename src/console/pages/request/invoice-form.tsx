import type { VNode } from 'preact';
import { useFormContext, useWatch } from 'react-hook-form';
import { route, type BodyOf } from '../../api/routes.ts';
import { send } from '../../api/send.ts';
import type { Claim } from '../../api/types.ts';
import { addUpload, allSent, attachmentIdOf, uploads } from '../../api/uploads.ts';
import { day, joined, rupees, sumOf, today } from '../../format.ts';
import { Field, GroupProblem, Rows, useIsChecked, useTyped } from '../../forms/fields.tsx';
import { Form, type Submission } from '../../forms/form.tsx';
import type { Values } from '../../forms/merge.ts';
import { namesIn } from '../../forms/names.ts';
import { FileButton } from '../../parts/buttons.tsx';
import { Figures } from '../../parts/layout.tsx';
import { UnsentFile } from '../../parts/unsent-files.tsx';
import { amountIn, numberIn } from '../../typed.ts';
import type { OpenRequest } from './open-request.ts';
import { Receipt, useReadings, type FileRef } from './receipt.tsx';

type Typed = BodyOf<'POST /dealer-claims/:requestId/invoice'> & { isSplit: boolean };

const field = namesIn<Typed>();

function Suggestion(file: FileRef): VNode | null {
  const { setValue } = useFormContext<Values>();
  const [reading] = useReadings([file]);
  const isTaken = useTyped(field('invoiceNumber')) === reading?.billNumber;
  if (!reading?.billNumber || isTaken) return null;
  const { billNumber, date, irn } = reading;
  function use(): void {
    setValue<string>(field('invoiceNumber'), billNumber);
    setValue<string>(field('irn'), irn ?? '');
    if (date) setValue<string>(field('invoiceDate'), date);
  }
  return (
    <button type="button" onClick={use}>
      Use {joined(`number ${billNumber}`, date && day(date), irn && 'its IRN')}
    </button>
  );
}

function InvoiceFile({ requestId }: { requestId: string }): VNode {
  const { setValue } = useFormContext<Values>();
  const fileId = useTyped(field('attachmentId'));
  const choose = (id: string): void => setValue<string>(field('attachmentId'), id);
  const unsent = uploads.use().find(({ uploadId, file }) => uploadId === fileId && file);
  const file = { requestId, attachmentId: attachmentIdOf(fileId) };
  return (
    <div class="bills">
      {!fileId && (
        <FileButton
          label="Add the invoice's file"
          onFiles={([chosen]) => chosen && choose(addUpload(requestId, chosen))}
        />
      )}
      {unsent && <UnsentFile upload={unsent} onRemoved={() => choose('')} />}
      {fileId && !unsent && (
        <>
          <Receipt {...file} isSmall />
          <div class="buttons">
            <Suggestion {...file} />
            <button type="button" class="quiet" onClick={() => choose('')}>
              Not this file
            </button>
          </div>
        </>
      )}
      <GroupProblem name={field('attachmentId')} label="The invoice's file" />
    </div>
  );
}

const TAX_NAMES: Record<NonNullable<Claim['invoiceTax']>, string> = {
  IGST: 'IGST',
  CGST_SGST: 'CGST and SGST',
  CGST_UTGST: 'CGST and UTGST',
  NONE: 'GST',
};

function TaxFields({ claim: { budgetTracking, invoiceTax } }: { claim: Claim }): VNode {
  const payable = budgetTracking.payableAmount;
  const isSplit = useIsChecked(field('isSplit'));
  const oneLine = { taxableValue: String(payable), gstRate: useTyped(field('gstRate')) };
  const typedLines = (useWatch<Values>({ name: field('lines') }) ?? []) as Partial<typeof oneLine>[];
  const lines = (isSplit ? typedLines : [oneLine]).map(({ taxableValue = '', gstRate = '' }) => ({
    value: amountIn(taxableValue) ?? 0,
    rate: numberIn(gstRate) ?? 0,
  }));
  // A tax in two halves is rounded for each half.
  const parts = invoiceTax?.startsWith('CGST') ? 2 : 1;
  const taxable = sumOf(lines.map(({ value }) => value));
  const tax = sumOf(
    lines.map(
      ({ value, rate }) => (parts * Math.round((Math.round(value * 100) * rate) / 100 / parts)) / 100,
    ),
  );
  const gap = sumOf([payable, -taxable]);
  return (
    <>
      <Field name={field('isSplit')} label="It has several GST rates" kind="check" />
      {isSplit ? (
        <Rows list={field('lines')} noun="Rate">
          {(row) => (
            <>
              <Field name={row('taxableValue')} label="Taxable value (₹)" kind="amount" />
              <Field name={row('gstRate')} label="GST rate (%)" kind="number" />
            </>
          )}
        </Rows>
      ) : (
        <div class="fields">
          <Field name={field('gstRate')} label="GST rate (%)" kind="number" />
        </div>
      )}
      <Figures
        of={{
          'Taxable value': taxable,
          [TAX_NAMES[invoiceTax ?? 'NONE']]: tax,
          'Invoice total': sumOf([taxable, tax]),
        }}
      />
      {gap !== 0 && (
        <p class="notice warn">
          The taxable values must add up to {rupees(payable)}. They are {rupees(Math.abs(gap))}{' '}
          {gap > 0 ? 'short' : 'over'}.
        </p>
      )}
    </>
  );
}

export function InvoiceForm({
  request: { requestId, etag },
  claim,
}: {
  request: OpenRequest;
  claim: Claim;
}): VNode {
  const { billTo, budgetTracking, invoiceTax } = claim;
  async function submit({
    body: { isSplit, ...typed },
    values,
    confirm,
  }: Submission<Typed>): Promise<string> {
    await allSent(requestId);
    const { attachmentId: fileId } = values() as Partial<Typed>;
    confirm([!fileId && "The invoice's file is not attached. It cannot be added to the invoice later."]);
    const attachmentId = fileId ? attachmentIdOf(fileId) : null;
    await send({
      to: route('POST /dealer-claims/:requestId/invoice', { requestId }),
      etag,
      body: { ...typed, attachmentId },
    });
    return 'The invoice is sent';
  }
  return (
    <Form
      draft={`/workflows/${requestId} invoice`}
      initial={{ invoiceDate: today(), gstRate: invoiceTax === 'NONE' ? '0' : '18', lines: [{}, {}] }}
      label="Send the invoice"
      submit={submit}
    >
      <p>
        Make the invoice out to <strong>{billTo.name ?? 'the company'}</strong>
        {billTo.gstin && `, GSTIN ${billTo.gstin}`}, for {rupees(budgetTracking.payableAmount)} before GST.
      </p>
      <InvoiceFile requestId={requestId} />
      <div class="fields">
        <Field name={field('invoiceNumber')} label="Invoice number" />
        <Field name={field('invoiceDate')} label="Invoice date" kind="date" />
        <Field name={field('irn')} label="IRN" hint="Only on an e-invoice" />
      </div>
      <TaxFields claim={claim} />
    </Form>
  );
}

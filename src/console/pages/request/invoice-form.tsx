import type { VNode } from 'preact';
import { useWatch } from 'react-hook-form';
import { amountIn, numberIn } from '../../amounts.ts';
import { route } from '../../api/routes.ts';
import { send } from '../../api/send.ts';
import type { Claim } from '../../api/types.ts';
import { allSent, attachmentIdOf } from '../../api/uploads.ts';
import { joined, rupees, sumOf, today } from '../../format.ts';
import { Field, Rows, useIsChecked } from '../../forms/fields.tsx';
import { Form, type Submission } from '../../forms/form.tsx';
import type { Values } from '../../forms/merge.ts';
import { namesIn } from '../../forms/names.ts';
import { Figures } from '../../parts/layout.tsx';
import { InvoiceFile, mismatchesOf, type TypedInvoice } from './invoice-file.tsx';
import type { OpenRequest } from './open-request.ts';
import { readingOnScreen } from './receipt.tsx';

const field = namesIn<TypedInvoice>();

const TAX_NAMES: Record<NonNullable<Claim['invoiceTax']>, string> = {
  IGST: 'IGST',
  CGST_SGST: 'CGST and SGST',
  CGST_UTGST: 'CGST and UTGST',
  NONE: 'GST',
};

const chosenIn = (
  { billToChoices, billTo }: Claim,
  values: Values,
): Claim['billToChoices'][number] | undefined =>
  billToChoices.find(({ gstin }) => gstin === (values[field('billToGstin')] ?? billTo.gstin));

/** Reads a round-off, which may have a sign. Gives null unless it is under one rupee. */
function roundOffIn(typed: string): number | null {
  const size = amountIn(typed.replace(/^\s*[-+−]/, ''));
  if (size === null || size >= 1) return null;
  return /^\s*[-−]/.test(typed) ? -size : size;
}

/** Adds up what is typed in the form. */
function sumsOf(claim: Claim, values: Values): Record<'taxable' | 'tax' | 'total', number> {
  const { budgetTracking } = claim;
  const invoiceTax = chosenIn(claim, values)?.invoiceTax;
  const roundOff = roundOffIn((values[field('roundOff')] ?? '') as string) ?? 0;
  const oneLine = {
    taxableValue: String(budgetTracking.payableAmount),
    gstRate: values[field('gstRate')] as string,
  };
  const typedLines = (values[field('lines')] ?? []) as Partial<typeof oneLine>[];
  const lines = (values[field('isSplit')] ? typedLines : [oneLine]).map(
    ({ taxableValue = '', gstRate = '' }) => ({
      value: amountIn(taxableValue) ?? 0,
      rate: numberIn(gstRate) ?? 0,
    }),
  );
  // A tax in two halves is rounded for each half.
  const parts = invoiceTax?.startsWith('CGST') ? 2 : 1;
  const taxable = sumOf(lines.map(({ value }) => value));
  const tax =
    invoiceTax === 'NONE'
      ? 0
      : sumOf(
          lines.map(
            ({ value, rate }) => (parts * Math.round((Math.round(value * 100) * rate) / 100 / parts)) / 100,
          ),
        );
  return { taxable, tax, total: sumOf([taxable, tax, roundOff]) };
}

function BillTo({ claim }: { claim: Claim }): VNode {
  const { billTo, billToChoices, budgetTracking } = claim;
  const chosen = chosenIn(claim, useWatch<Values>());
  const isWithdrawn = !chosen && billToChoices.length > 0;
  return (
    <>
      {(billToChoices.length > 1 || isWithdrawn) && (
        <Field
          name={field('billToGstin')}
          label="Bill to"
          hint="The company's office for which you did the work"
          options={billToChoices.map(({ gstin, state }): [string, string] => [gstin, joined(state, gstin)])}
        />
      )}
      <p>
        Make the invoice out to <strong>{billTo.name ?? 'the company'}</strong>
        {chosen?.address && `, ${chosen.address}`}
        {chosen && `, GSTIN ${chosen.gstin}`}, for {rupees(budgetTracking.payableAmount)}{' '}
        {chosen?.invoiceTax === 'NONE' ? 'with no GST' : 'before GST'}.
      </p>
    </>
  );
}

function RateFields(): VNode {
  const isSplit = useIsChecked(field('isSplit'));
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
    </>
  );
}

function TaxFields({ claim }: { claim: Claim }): VNode {
  const payable = claim.budgetTracking.payableAmount;
  const values = useWatch<Values>();
  const { taxable, tax, total } = sumsOf(claim, values);
  const gap = sumOf([payable, -taxable]);
  return (
    <>
      {claim.invoiceTax !== 'NONE' && <RateFields />}
      <div class="fields">
        <Field
          name={field('roundOff')}
          label="Round-off (₹)"
          hint="Only if the invoice has one, such as 0.40 or -0.25"
          sentAs={roundOffIn}
          faultOf={(typed) =>
            typed !== '' && roundOffIn(typed) === null && 'Type less than one rupee, such as -0.25'
          }
        />
      </div>
      <Figures
        of={{
          'Taxable value': taxable,
          [TAX_NAMES[chosenIn(claim, values)?.invoiceTax ?? 'NONE']]: tax,
          'Invoice total': total,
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

export function InvoiceForm({ request, claim }: { request: OpenRequest; claim: Claim }): VNode {
  const { requestId, etag } = request;
  const { billTo, invoiceTax } = claim;
  async function submit({
    body: { isSplit, ...typed },
    values,
    confirm,
  }: Submission<TypedInvoice>): Promise<string> {
    await allSent(requestId);
    const { attachmentId: fileId } = values() as Partial<TypedInvoice>;
    const attachmentId = fileId ? attachmentIdOf(fileId) : null;
    const reading = attachmentId ? readingOnScreen({ requestId, attachmentId }) : undefined;
    confirm([
      !fileId && "The invoice's file is not attached. It cannot be added to the invoice later.",
      ...(reading
        ? mismatchesOf({ invoiceNumber: typed.invoiceNumber, ...sumsOf(claim, values()) }, reading)
        : []),
    ]);
    await send({
      to: route('POST /dealer-claims/:requestId/invoice', { requestId }),
      etag,
      body: {
        billToGstin: chosenIn(claim, values())?.gstin,
        ...typed,
        attachmentId,
        ...(invoiceTax === 'NONE' && { gstRate: 0 }),
      },
    });
    return 'The invoice is sent';
  }
  return (
    <Form
      draft={`/workflows/${requestId} invoice`}
      initial={{ invoiceDate: today(), billToGstin: billTo.gstin, gstRate: '18', lines: [{}, {}] }}
      label="Send the invoice"
      submit={submit}
    >
      <BillTo claim={claim} />
      <InvoiceFile request={request} />
      <div class="fields">
        <Field name={field('invoiceNumber')} label="Invoice number" />
        <Field name={field('invoiceDate')} label="Invoice date" kind="date" />
        <Field name={field('irn')} label="IRN" hint="Only on an e-invoice" />
      </div>
      <TaxFields claim={claim} />
    </Form>
  );
}

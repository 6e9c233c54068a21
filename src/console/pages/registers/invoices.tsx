import type { VNode } from 'preact';
import { useApi } from '../../api/queries.ts';
import { route } from '../../api/routes.ts';
import { day, joined, sumOf } from '../../format.ts';
import { Field } from '../../forms/fields.tsx';
import { DayFields, Filters } from '../../forms/filters.tsx';
import { useFilters } from '../../hooks/location.ts';
import { Downloads } from '../../parts/buttons.tsx';
import { Figures, Named } from '../../parts/layout.tsx';
import { List, Loaded } from '../../parts/states.tsx';
import { RegistersPage } from './registers-page.tsx';

export function InvoiceRegister(): VNode {
  const filters = useFilters<'GET /registers/invoices/totals'>();
  const gstins = useApi(route('GET /company')).data?.data.registrations.map(({ gstin }) => gstin);
  return (
    <RegistersPage tools={<Downloads of={route('GET /registers/invoices/export', filters)} />}>
      <Filters checkedBy={route('GET /registers/invoices')}>
        {(field) => (
          <>
            <DayFields field={field} what="Booked" />
            <Field name={field('billToGstin')} label="Billed to GSTIN" suggestions={gstins} />
          </>
        )}
      </Filters>
      <Loaded from={useApi(route('GET /registers/invoices/totals', filters))}>
        {({ data }) => (
          <Figures
            of={{
              'Taxable value': data.taxableValue,
              IGST: data.igst,
              CGST: data.cgst,
              'SGST and UTGST': sumOf([data.sgst, data.utgst]),
              'Round-off': data.roundOff,
              Total: data.totalAmount,
              TDS: data.tdsAmount,
            }}
          />
        )}
      </Loaded>
      <div class="card">
        <List
          of={route('GET /registers/invoices', filters)}
          keyOf={({ voucherId }) => voucherId}
          empty="No invoice was booked in this time."
          columns={{
            Invoice: ({ kind, invoiceNumber, invoiceDate, requestId, requestNumber }) => (
              <Named
                name={kind === 'VOID' ? `Void of ${invoiceNumber}` : invoiceNumber}
                to={`/requests/${requestId}`}
                note={joined(day(invoiceDate), requestNumber)}
              />
            ),
            Booked: ({ bookedOn }) => day(bookedOn),
            Dealer: ({ dealerName, dealerCode, dealerGstin }) => (
              <Named name={dealerName} note={joined(dealerCode, dealerGstin)} />
            ),
            'Billed to': ({ billToGstin, placeOfSupply }) => (
              <Named name={billToGstin} note={placeOfSupply} />
            ),
            'Taxable value': ({ taxableValue }) => taxableValue,
            GST: ({ igst, cgst, sgst, utgst }) => sumOf([igst, cgst, sgst, utgst]),
            Total: ({ totalAmount }) => totalAmount,
            TDS: ({ tdsAmount }) => tdsAmount,
          }}
        />
      </div>
    </RegistersPage>
  );
}

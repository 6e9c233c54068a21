import type { VNode } from 'preact';
import { useApi, usePages } from '../../api/queries.ts';
import { route } from '../../api/routes.ts';
import { day, joined } from '../../format.ts';
import { DayFields, Filters } from '../../forms/filters.tsx';
import { useFilters } from '../../hooks/location.ts';
import { Downloads } from '../../parts/buttons.tsx';
import { Card, Figures, Named, Table } from '../../parts/layout.tsx';
import { List, Loaded, Paged } from '../../parts/states.tsx';
import { RegistersPage } from './registers-page.tsx';

const REASONS: Record<string, string> = { A: 'Certificate', C: 'No PAN', Y: 'Below the thresholds' };

const codeOf = ({ section, paymentCode }: Record<'section' | 'paymentCode', string | null>): string =>
  joined(section, paymentCode);

const Differences = (): VNode => (
  <Card title="Waiting for a next invoice">
    <Paged
      from={usePages(route('GET /registers/tds/differences'))}
      empty="As of today, no dealer's TDS is short or over."
    >
      {(rows) => (
        <Table
          rows={rows}
          columns={{
            Dealers: ({ pan, dealerCodes }) => <Named name={dealerCodes.join(', ')} note={pan ?? 'No PAN'} />,
            'Still to withhold': ({ shortAmount }) => (shortAmount > 0 ? shortAmount : null),
            'Withheld too much': ({ shortAmount }) => (shortAmount < 0 ? -shortAmount : null),
          }}
        />
      )}
    </Paged>
  </Card>
);

export function TdsRegister(): VNode {
  const filters = useFilters<'GET /registers/tds/totals'>();
  return (
    <RegistersPage tools={<Downloads of={route('GET /registers/tds/export', filters)} />}>
      <Filters checkedBy={route('GET /registers/tds')}>
        {(field) => <DayFields field={field} what="Booked" />}
      </Filters>
      <Loaded from={useApi(route('GET /registers/tds/totals', filters))}>
        {({ data: { taxableValue, taxedValue, tdsAmount, byCode } }) => (
          <Figures
            of={{
              'Taxable value': taxableValue,
              'Value that was taxed': taxedValue,
              TDS: tdsAmount,
              ...Object.fromEntries(
                (byCode.some(codeOf) ? byCode : []).map((each) => [
                  codeOf(each) ? `Under ${codeOf(each)}` : 'Without a code',
                  each.tdsAmount,
                ]),
              ),
            }}
          />
        )}
      </Loaded>
      <div class="card">
        <List
          of={route('GET /registers/tds', filters)}
          keyOf={({ voucherId, requestId }) => `${voucherId} ${requestId}`}
          empty="No invoice was booked under TDS rules in this time."
          columns={{
            Invoice: ({ isReversal, invoiceNumber, invoiceDate, requestId, requestNumber }) => (
              <Named
                name={isReversal ? `Reversal on ${invoiceNumber}` : invoiceNumber}
                to={`/requests/${requestId}`}
                note={joined(day(invoiceDate), requestNumber)}
              />
            ),
            Booked: ({ bookedOn }) => day(bookedOn),
            Dealer: ({ dealerName, dealerCode, pan }) => (
              <Named name={dealerName} note={joined(dealerCode, pan)} />
            ),
            Rate: ({ rate, reason, certificateNumber }) => (
              <Named name={`${rate}%`} note={joined(REASONS[reason ?? ''], certificateNumber)} />
            ),
            'Taxable value': ({ taxableValue }) => taxableValue,
            'Value that was taxed': ({ taxedValue }) => taxedValue,
            TDS: ({ tdsAmount }) => tdsAmount,
          }}
        />
      </div>
      <Differences />
    </RegistersPage>
  );
}

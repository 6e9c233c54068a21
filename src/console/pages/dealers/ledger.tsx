import { useInfiniteQuery } from '@tanstack/preact-query';
import type { VNode } from 'preact';
import { call } from '../../api/client.ts';
import { narrowed, route, withQuery, type DataOf } from '../../api/routes.ts';
import { counted, day, joined, rupees, today } from '../../format.ts';
import { DayFields, Filters } from '../../forms/filters.tsx';
import { useFilters } from '../../hooks/location.ts';
import { useMe } from '../../hooks/me.ts';
import { ledgerPage, statementPage } from '../../links.ts';
import { Act, Downloads } from '../../parts/buttons.tsx';
import { Figures, Named, Page, Table, Tabs } from '../../parts/layout.tsx';
import { OutletChooser } from '../../parts/outlets.tsx';
import { Empty, Loaded } from '../../parts/states.tsx';
import { daysOfPeriod, PERIODS } from '../../periods.ts';

const LEDGER = 'GET /dealers/code/:dealerCode/ledger';

type Entry = DataOf<typeof LEDGER>['entries'][number];

const size = (amount: number): string => rupees(Math.abs(amount));

function Particulars({ entry }: { entry: Entry }): VNode {
  const { description, requestId, date, bookedOn, invoiceTotal, tdsAmount, invoices, correctedReference } =
    entry;
  // An invoice or a recovery opens its own bill, so it is against nothing.
  const isOwnBill = invoiceTotal !== null || entry.kind === 'RECOVERY';
  const shares = (isOwnBill ? [] : invoices).map(({ invoiceNumber, amount }, position) => (
    <small key={position}>
      Against {invoiceNumber}: {amount < 0 ? 'debit' : 'credit'} {size(amount)}
    </small>
  ));
  return (
    <>
      <Named
        name={description}
        to={requestId && `/requests/${requestId}`}
        note={joined(
          date !== bookedOn && `Dated ${day(date)}`,
          tdsAmount !== 0 &&
            `${invoiceTotal === null ? '' : `${size(invoiceTotal)} less `}TDS of ${size(tdsAmount)}`,
          correctedReference && `The reference was corrected to ${correctedReference}`,
        )}
      />
      {shares.length > 5 ? (
        <details>
          <summary>{counted(shares.length, 'document')}</summary>
          {shares}
        </details>
      ) : (
        shares
      )}
    </>
  );
}

const Entries = ({ entries }: { entries: Entry[] }): VNode =>
  entries.length === 0 ? (
    <Empty>Nothing was booked in this time.</Empty>
  ) : (
    <Table
      rows={entries}
      keyOf={({ voucherId }) => voucherId}
      columns={{
        Particulars: (entry) => <Particulars entry={entry} />,
        Booked: ({ bookedOn }) => day(bookedOn),
        Debit: ({ amount }) => (amount < 0 ? -amount : null),
        Credit: ({ amount }) => (amount < 0 ? null : amount),
        Balance: ({ balance }) => balance,
      }}
    />
  );

export function LedgerPage({ id }: { id: string }): VNode {
  const { financialYearStartMonth } = useMe();
  const { from, to } = useFilters<typeof LEDGER>();
  const input = { dealerCode: id, from, to };
  const address = route(LEDGER, { ...input, limit: 100 });
  const ledger = useInfiniteQuery({
    queryKey: [address.name, address.url, 'pages'],
    queryFn: ({ pageParam }) => call(narrowed(address, { cursor: pageParam })),
    initialPageParam: '',
    getNextPageParam: ({ page }) => page.nextCursor,
  });
  // The latest page has the latest balances.
  const latest = ledger.data?.pages.at(-1)?.data;
  const entries = ledger.data?.pages.flatMap(({ data }) => data.entries) ?? [];
  return (
    <Page
      title={`Ledger of ${latest?.dealerName ?? id}`}
      note={joined(id, "A credit here is a debit in the dealer's own books")}
      tools={
        <>
          <a class="button" href={`#${withQuery(statementPage(id), { from, to })}`}>
            Open the statement
          </a>
          <Downloads of={route(`${LEDGER}/export`, input)} formats={['pdf', 'xlsx', 'csv']} />
        </>
      }
    >
      <OutletChooser
        single={{ dealerCode: id, pageOf: (code) => withQuery(ledgerPage(code), { from, to }) }}
      />
      <Tabs
        label="Period"
        of={Object.entries(PERIODS).map(([period, name]) => [
          withQuery(ledgerPage(id), daysOfPeriod(period, today(), financialYearStartMonth)),
          name,
        ])}
        current={withQuery(ledgerPage(id), { from, to })}
      />
      <Filters checkedBy={route(LEDGER, { dealerCode: id, limit: 1 })}>
        {(field) => <DayFields field={field} what="Booked" />}
      </Filters>
      <Loaded from={{ ...ledger, data: latest }}>
        {({ openingBalance, closingBalance }) => (
          <>
            <Figures
              of={{
                'Opening balance': openingBalance,
                [`Closing balance, owed ${closingBalance < 0 ? 'by' : 'to'} the dealer`]:
                  Math.abs(closingBalance),
              }}
            />
            <div class="card">
              <Entries entries={entries} />
              {ledger.hasNextPage && (
                <div class="more">
                  <Act work={() => ledger.fetchNextPage({ throwOnError: true })}>Show more</Act>
                </div>
              )}
            </div>
          </>
        )}
      </Loaded>
    </Page>
  );
}

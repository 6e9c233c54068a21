import type { VNode } from 'preact';
import { useApi } from '../../api/queries.ts';
import { route, type DataOf, type RowOf } from '../../api/routes.ts';
import { counted, day, joined, rupees, sumOf, words } from '../../format.ts';
import { Field } from '../../forms/fields.tsx';
import { ANY, DayFields, Filters } from '../../forms/filters.tsx';
import { useFilters } from '../../hooks/location.ts';
import { Downloads } from '../../parts/buttons.tsx';
import { Badge, Figures, Named } from '../../parts/layout.tsx';
import { Empty, List, Loaded } from '../../parts/states.tsx';
import { LoadButton } from './files.tsx';
import { GstPage } from './gst-page.tsx';

type Match = RowOf<'GET /gst-returns/matches'>;
type Totals = DataOf<'GET /gst-returns/matches/totals'>;

const STATUSES: Record<Match['status'], { tone: string; total: keyof Totals }> = {
  MATCHED: { tone: 'good', total: 'matched' },
  DIFFERS: { tone: 'warn', total: 'differs' },
  NOT_IN_RETURN: { tone: 'bad', total: 'notInReturn' },
  NOT_IN_BOOKS: { tone: 'warn', total: 'notInBooks' },
};

const gstOf = (amounts: Match['booked']): number | null =>
  amounts && sumOf([amounts.igst, amounts.cgst, amounts.sgst, amounts.cess]);

const Summary = ({ totals }: { totals: Totals }): VNode => (
  <>
    <Figures
      of={Object.fromEntries(
        Object.entries(STATUSES).map(([status, { total }]) => [
          `${words(status)}: GST on ${counted(totals[total].invoices, 'invoice')}`,
          totals[total].gst,
        ]),
      )}
    />
    {totals.notLoaded.invoices > 0 && (
      <p class="notice warn">
        Not listed, because the month is not loaded: {counted(totals.notLoaded.invoices, 'invoice')} with{' '}
        {rupees(totals.notLoaded.gst)} of GST.
      </p>
    )}
  </>
);

const Result = ({ status, differences, notes }: Match): VNode => (
  <>
    <Badge of={status} tone={STATUSES[status].tone} />
    {[...differences.map(({ message }) => message), ...notes].map((sentence) => (
      <small key={sentence}>{sentence}</small>
    ))}
  </>
);

function MatchList(): VNode {
  const filters = useFilters<'GET /gst-returns/matches'>();
  const { status, ...ofAnyStatus } = filters;
  const gstins = useApi(route('GET /company')).data?.data.registrations.map(({ gstin }) => gstin);
  return (
    <>
      <Filters checkedBy={route('GET /gst-returns/matches', { limit: 1 })}>
        {(field) => (
          <>
            <Field
              name={field('status')}
              label="Result"
              options={[ANY, ...Object.keys(STATUSES).map((each): [string, string] => [each, words(each)])]}
            />
            <DayFields field={field} what="Invoice dated" />
            <Field name={field('gstin')} label="Dealer's GSTIN" />
            <Field name={field('billToGstin')} label="Billed to GSTIN" suggestions={gstins} />
          </>
        )}
      </Filters>
      <Loaded from={useApi(route('GET /gst-returns/matches/totals', ofAnyStatus))}>
        {({ data }) => <Summary totals={data} />}
      </Loaded>
      <div class="card">
        <List
          of={route('GET /gst-returns/matches', filters)}
          keyOf={(match) =>
            joined(match.gstin, match.billToGstin, match.invoiceDate, match.invoiceNumber, match.requestId)
          }
          empty="There is no such invoice."
          columns={{
            Invoice: ({ invoiceNumber, invoiceDate, requestId, requestNumber, filed }) => (
              <Named
                name={invoiceNumber}
                to={requestId && `/requests/${requestId}`}
                note={joined(
                  day(invoiceDate),
                  requestNumber,
                  filed && filed.invoiceNumber !== invoiceNumber && `filed as ${filed.invoiceNumber}`,
                )}
              />
            ),
            Dealer: ({ dealerName, dealerCode, gstin }) => (
              <Named name={dealerName} note={joined(dealerCode, gstin)} />
            ),
            Result: (match) => <Result {...match} />,
            'GST booked': ({ booked }) => gstOf(booked),
            'GST filed': ({ filed }) => gstOf(filed),
          }}
        />
      </div>
    </>
  );
}

export function GstMatches(): VNode {
  const filters = useFilters<'GET /gst-returns/matches'>();
  return (
    <GstPage
      tools={
        <>
          <Downloads of={route('GET /gst-returns/matches/export', filters)} />
          <LoadButton />
        </>
      }
    >
      <Loaded from={useApi(route('GET /gst-returns', { limit: 1 }))}>
        {({ data }) =>
          data.length > 0 ? (
            <MatchList />
          ) : (
            <Empty>No month is loaded yet. Download its GSTR-2B from the GST portal, and load it here.</Empty>
          )
        }
      </Loaded>
    </GstPage>
  );
}

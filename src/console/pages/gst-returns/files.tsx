import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { useApi } from '../../api/queries.ts';
import { route, withQuery, type AnswerOf, type RowOf } from '../../api/routes.ts';
import { FileLoader } from '../../files/file-loader.tsx';
import { counted, day, joined, month, time } from '../../format.ts';
import { CommandButton } from '../../forms/command-form.tsx';
import { useMe } from '../../hooks/me.ts';
import { Opener } from '../../parts/dialog.tsx';
import { Named } from '../../parts/layout.tsx';
import { Warnings } from '../../parts/notices.tsx';
import { List } from '../../parts/states.tsx';
import { daysOfMonth } from '../../periods.ts';
import { GstPage } from './gst-page.tsx';

type GstReturn = RowOf<'GET /gst-returns'>;
type Load = AnswerOf<'POST /gst-returns'>;

const OUTCOMES: Record<Load['data']['outcome'], string> = {
  NEW: 'Nothing is saved yet.',
  REPLACES: 'Nothing is saved yet. It will replace the file that is loaded for this month.',
  UNCHANGED: 'It is loaded already, so there is nothing to do.',
};

const ofDealers = ({ invoices, amendments }: Pick<GstReturn, 'invoices' | 'amendments'>): string =>
  `${counted(invoices, 'invoice')}${amendments > 0 ? `, with ${counted(amendments, 'amendment')}` : ''}`;

const ofOthers = (counts: Pick<GstReturn, 'otherInvoices' | 'otherSuppliers'>): string =>
  `${counted(counts.otherInvoices, 'invoice')} of ${counted(counts.otherSuppliers, 'other supplier')}`;

const Preview = ({ data, meta }: Load): VNode => (
  <>
    <p>
      This is the GST return of {data.gstin} for {month(data.period)}. {OUTCOMES[data.outcome]}
    </p>
    <p>
      From dealers: {ofDealers(data)}. {data.otherInvoices > 0 && `Left out: ${ofOthers(data)}.`}
    </p>
    <Warnings of={meta.warnings} />
  </>
);

function Loader(): VNode {
  const [named, setNamed] = useState({ gstin: '', period: '' });
  const company = useApi(route('GET /company')).data?.data;
  return (
    <>
      <FileLoader
        to={route('POST /gst-returns')}
        options={named}
        hint="The JSON, Excel or ZIP file of one month, as the GST portal gives it."
        mayLoad={({ data }) => data.outcome !== 'UNCHANGED'}
        onLoaded={({ data }) => `The GST return for ${month(data.period)} is loaded`}
      >
        {(load) => <Preview {...load} />}
      </FileLoader>
      <h2 class="minor">Only if the file does not say</h2>
      <div class="fields">
        <label class="field">
          The company's GSTIN
          <select
            value={named.gstin}
            onChange={({ currentTarget }) => setNamed({ ...named, gstin: currentTarget.value })}
          >
            <option value="">As the file says</option>
            {company?.registrations.map(({ gstin }) => (
              <option key={gstin}>{gstin}</option>
            ))}
          </select>
        </label>
        <label class="field">
          Month
          <input
            type="month"
            placeholder="2027-03"
            onBlur={({ currentTarget }) => setNamed({ ...named, period: currentTarget.value })}
          />
        </label>
      </div>
    </>
  );
}

export const LoadButton = (): VNode | null =>
  useMe().can('gstReturns.write') ? (
    <Opener label="Load a GSTR-2B" look="primary">
      <Loader />
    </Opener>
  ) : null;

const Remove = ({ returnId, gstin, period, etag }: GstReturn): VNode => (
  <CommandButton
    opener="Remove"
    title={`Remove ${month(period)} of ${gstin}`}
    look="quiet"
    isDanger
    to={route('DELETE /gst-returns/:returnId', { returnId })}
    etag={etag}
    done="The GST return is removed"
  >
    <p>Its invoices will no longer be matched. The books do not change, and you can load the file again.</p>
  </CommandButton>
);

const matchesPage = ({ gstin, period }: GstReturn): string =>
  withQuery('/gst-returns', { ...daysOfMonth(period), billToGstin: gstin });

export function GstFiles(): VNode {
  const mayRemove = useMe().can('gstReturns.write');
  return (
    <GstPage tools={<LoadButton />}>
      <div class="card">
        <List
          of={route('GET /gst-returns')}
          keyOf={({ returnId }) => returnId}
          empty="No month is loaded yet."
          columns={{
            Month: (row) => <Named name={month(row.period)} to={matchesPage(row)} note={row.gstin} />,
            'From dealers': (row) => (
              <Named
                name={ofDealers(row)}
                note={row.otherInvoices > 0 ? `Left out: ${ofOthers(row)}` : null}
              />
            ),
            File: ({ fileName, generatedOn }) => (
              <Named name={fileName} note={generatedOn && `Generated on ${day(generatedOn)}`} />
            ),
            Loaded: ({ loadedBy, loadedAt }) => joined(loadedBy.displayName, time(loadedAt)),
            ...(mayRemove && { Actions: (row: GstReturn) => <Remove {...row} /> }),
          }}
        />
      </div>
    </GstPage>
  );
}

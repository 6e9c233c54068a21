import { keepPreviousData, useQuery } from '@tanstack/preact-query';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { newKey, send, uploadOf } from '../../api/client.ts';
import { useApi } from '../../api/queries.ts';
import type { ClaimsImport, PeopleImport } from '../../api/types.ts';
import { words } from '../../format.ts';
import { usePlace } from '../../hooks/location.ts';
import { Card, Figures, Named, Table, Tabs } from '../../parts/layout.tsx';
import { Act, FileButton } from '../../parts/states.tsx';
import { AdminPage } from './admin-page.tsx';

type Report = ClaimsImport | PeopleImport;

const FIELDS: Partial<Record<string, string>> = {
  staff: 'email displayName firstName middleName lastName role designation department managerEmail',
  dealers: 'dealerCode dealerName email region state city phone gstin accountName accountNumber ifsc pan',
  claims:
    'requestNumber createdAt dealerCode initiatorEmail title activityType status description category proposedAmount approvedAmount actualAmount billNumber closedAt settled departmentLeadEmail budgetCode',
};

const countsOf = (report: Report): Record<string, string | number> =>
  'imported' in report
    ? {
        Rows: String(report.rows),
        New: String(report.imported),
        'In progress': String(report.live),
        Known: String(report.skipped),
        Bad: String(report.failed),
        Proposed: report.sums.proposedAmount,
        Spent: report.sums.actualAmount,
      }
    : {
        Rows: String(report.rows),
        New: String(report.created),
        Changed: String(report.updated),
        Unchanged: String(report.unchanged),
      };

function Outcome({ report }: { report: Report }): VNode {
  const { warnings, problems } = report;
  return (
    <>
      <Figures of={countsOf(report)} />
      {warnings.map((warning) => (
        <p key={warning} class="notice warn">
          {warning}
        </p>
      ))}
      {problems.length > 0 && (
        <Table
          rows={problems}
          columns={{
            Problem: ({ message }) => message,
            Row: ({ row }) => String(row),
            Column: ({ column }) => column,
          }}
        />
      )}
      {'preview' in report && report.preview.length > 0 && (
        <Table
          rows={report.preview}
          columns={{
            'First rows': ({ name, dealerCode }) => <Named name={name} note={dealerCode} />,
            'E-mail': ({ email }) => email,
            Change: ({ isNew, changedFields }) =>
              isNew ? 'New' : changedFields.join(', ') || 'Bank account',
          }}
        />
      )}
    </>
  );
}

function Progress(): VNode {
  const share = useApi<{ share: number } | null>('/imports/progress', () => 1_000).data?.data?.share;
  return share ? <progress aria-label="Progress" value={share} /> : <progress aria-label="Progress" />;
}

/**
 * Gives each header with the field that it was read as. If the required columns were not found there is no report,
 * so the headers are taken from the text of the refusal.
 */
function columnsOf(report: Report | undefined, refusal: string): [header: string, field: string][] {
  if (report)
    return [
      ...Object.entries(report.columns.used),
      ...report.columns.ignored.map((header): [string, string] => [header, 'ignore']),
    ];
  return [
    ...(/The nearest has (.*)\. If one of those/s.exec(refusal)?.[1] ?? '').matchAll(/"((?:[^"\\]|\\.)*)"/g),
  ].map(([, header = '']) => [header, '']);
}

function CheckedFile({ kind, file }: { kind: string; file: File }): VNode {
  const [choices, setChoices] = useState<Record<string, string>>({});
  const [options, setOptions] = useState<Record<string, string>>({});
  const [loaded, setLoaded] = useState<Report>();
  const [known] = useState(new Map<string, string>());
  const query = new URLSearchParams([
    ...Object.entries(options).filter(([, value]) => value),
    ...Object.entries(choices).map((pair) => ['map', pair.join('=')]),
  ]);
  const path = `/imports/${kind}?${query.toString()}`;
  // Every change checks the file again, so only what was just checked can be loaded.
  const check = useQuery({
    queryKey: [path, file.name, file.size, file.lastModified],
    queryFn: async () => (await send<Report>({ path: `${path}&dryRun=true`, body: uploadOf(file) })).data,
    staleTime: 'static',
    gcTime: 0,
    placeholderData: keepPreviousData,
  });
  if (loaded)
    return (
      <Card
        title="Loaded"
        tools={
          <a class="button" href="#/admin">
            Back to the checklist
          </a>
        }
      >
        <Outcome report={loaded} />
      </Card>
    );
  const report = check.error ? undefined : check.data;
  for (const [header, field] of columnsOf(report, check.error?.message ?? '')) known.set(header, field);
  const mayLoad =
    report &&
    !check.isFetching &&
    ('imported' in report ? report.imported > 0 : report.problems.length === 0);
  const choose =
    (name: string) =>
    ({ currentTarget }: { currentTarget: HTMLInputElement | HTMLSelectElement }): void =>
      setOptions({ ...options, [name]: currentTarget.value });
  const load = async (): Promise<void> =>
    setLoaded((await send<Report>({ path, body: uploadOf(file) })).data);
  return (
    <>
      <Card
        title="Nothing is written yet"
        tools={
          check.isFetching ? (
            <Progress />
          ) : (
            mayLoad && (
              <Act look="primary" done="The file is loaded" work={load}>
                Load the file
              </Act>
            )
          )
        }
      >
        {check.error && (
          <p class="notice bad" role="alert">
            {check.error.message}
          </p>
        )}
        {report && <Outcome report={report} />}
      </Card>
      <Card title="Its columns">
        <fieldset class="fields plain" disabled={check.isFetching}>
          {[...known].map(([header, field]) => (
            <label key={header} class="field">
              {header}
              <select
                aria-label={header}
                value={choices[header] ?? field}
                onChange={({ currentTarget }) => setChoices({ ...choices, [header]: currentTarget.value })}
              >
                <option value="" disabled>
                  As its name says
                </option>
                <option value="ignore">Leave it out</option>
                {FIELDS[kind]?.split(' ').map((name) => (
                  <option key={name} value={name}>
                    {name}
                  </option>
                ))}
              </select>
            </label>
          ))}
          <label class="field">
            Sheet, if there are several
            <input onBlur={choose('sheet')} />
          </label>
          {kind === 'claims' && (
            <label class="field">
              Dates
              <select onChange={choose('dates')}>
                <option value="">As the file shows</option>
                <option value="dmy">Day first</option>
                <option value="mdy">Month first</option>
              </select>
            </label>
          )}
        </fieldset>
      </Card>
    </>
  );
}

export function Imports(): VNode {
  const { kind = 'dealers' } = usePlace().query;
  const [chosen, choose] = useState<{ kind: string; file: File; key: string }>();
  return (
    <AdminPage title="Import">
      <div class="card">
        <Tabs
          label="What the file holds"
          of={Object.keys(FIELDS).map((each) => [`/imports?kind=${each}`, words(each.toUpperCase())])}
          current={`/imports?kind=${kind}`}
        />
        <p class="buttons">
          <FileButton
            label="Choose a file"
            look="primary"
            onFiles={([file]) => file && choose({ kind, file, key: newKey() })}
          />
          {chosen?.kind === kind ? chosen.file.name : 'Excel, ODS, CSV or JSON, with its headers as they are'}
        </p>
      </div>
      {chosen?.kind === kind && <CheckedFile {...chosen} />}
    </AdminPage>
  );
}

import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { newKey } from '../../api/client.ts';
import { useApi } from '../../api/queries.ts';
import type { ClaimsImport, PeopleImport } from '../../api/types.ts';
import { counted, fieldName, words } from '../../format.ts';
import { FileCheck, Problems, Warnings } from '../../forms/file-check.tsx';
import { usePlace } from '../../hooks/location.ts';
import { announce } from '../../parts/announcements.tsx';
import { Card, Figures, Named, Table, Tabs } from '../../parts/layout.tsx';
import { FileButton } from '../../parts/states.tsx';
import { AdminPage } from './admin-page.tsx';

type Report = ClaimsImport | PeopleImport;

const FIELDS: Partial<Record<string, string>> = {
  staff: 'email displayName firstName middleName lastName role designation department managerEmail',
  dealers: 'dealerCode dealerName email region state city phone gstin accountName accountNumber ifsc pan',
  claims:
    'requestNumber createdAt dealerCode initiatorEmail title activityType status description category proposedAmount approvedAmount actualAmount billNumber closedAt settled paymentReference departmentLeadEmail budgetCode',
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
  const { warnings, problems, problemCount } = report;
  return (
    <>
      <Figures of={countsOf(report)} />
      <Warnings of={warnings} />
      {problemCount > problems.length && <p>These are the first of {counted(problemCount, 'problem')}.</p>}
      {problems.length > 0 && <Problems of={problems} />}
      {'preview' in report && report.preview.length > 0 && (
        <Table
          rows={report.preview}
          columns={{
            'First rows': ({ name, dealerCode }) => <Named name={name} note={dealerCode} />,
            'E-mail': ({ email }) => email,
            Change: ({ isNew, changedFields }) => (isNew ? 'New' : changedFields.map(fieldName).join(', ')),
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

function ChosenFile({ kind, file }: { kind: string; file: File }): VNode {
  const [loaded, setLoaded] = useState<Report>();
  const back = (
    <a class="button" href="#/admin">
      Back to the checklist
    </a>
  );
  return loaded ? (
    <Card title="Loaded" tools={back}>
      <Outcome report={loaded} />
    </Card>
  ) : (
    <Card title="Nothing is written yet">
      <FileCheck
        path={`/imports/${kind}`}
        file={file}
        fields={FIELDS[kind]?.split(' ') ?? []}
        hasDates={kind === 'claims'}
        reportOf={({ data }) => data as Report}
        mayLoad={(report) => ('imported' in report ? report.imported > 0 : report.problems.length === 0)}
        onLoaded={(report) => {
          setLoaded(report);
          announce('The file is loaded');
        }}
        progress={<Progress />}
      >
        {(report) => <Outcome report={report} />}
      </FileCheck>
    </Card>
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
      {chosen?.kind === kind && <ChosenFile key={chosen.key} kind={kind} file={chosen.file} />}
    </AdminPage>
  );
}

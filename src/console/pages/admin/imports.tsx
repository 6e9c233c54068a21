import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { useApi } from '../../api/queries.ts';
import { route, type DataOf } from '../../api/routes.ts';
import { FileLoader } from '../../files/file-loader.tsx';
import { Problems, Warnings } from '../../files/problems.tsx';
import { counted, fieldName, joined, words } from '../../format.ts';
import { usePlace } from '../../hooks/location.ts';
import { Card, Figures, Named, Table, Tabs } from '../../parts/layout.tsx';
import { AdminPage } from './admin-page.tsx';

const KINDS = ['staff', 'dealers', 'claims'] as const;

type Kind = (typeof KINDS)[number];
type Report = DataOf<`POST /imports/${Kind}`>;

const countsOf = (report: Report): Record<string, string | number> =>
  'imported' in report
    ? {
        Rows: String(report.rows),
        'New claims': String(report.imported),
        'In progress': String(report.live),
        'Known already': String(report.skipped),
        'Left out as bad': String(report.failed),
        Proposed: report.sums.proposedAmount,
        Spent: report.sums.actualAmount,
        'Still to pay': report.sums.payableAmount,
      }
    : {
        Rows: String(report.rows),
        New: String(report.created),
        Changed: String(report.updated),
        Unchanged: String(report.unchanged),
      };

function Change({ isNew, changes }: DataOf<'POST /imports/staff'>['preview'][number]): VNode {
  const shown = (field: string, value: string | null): string =>
    value === null ? 'none' : ['role', 'kind'].includes(field) ? words(value) : value;
  return (
    <>
      {isNew && 'New'}
      {changes.map(({ field, before, after }) => (
        <small key={field}>
          {fieldName(field)}: {!isNew && `${shown(field, before)} → `}
          {shown(field, after)}
        </small>
      ))}
    </>
  );
}

const Preview = ({ report }: { report: Report }): VNode =>
  'imported' in report ? (
    <Table
      rows={report.preview}
      columns={{
        'First claims': ({ title, requestNumber, dealerCode }) => (
          <Named name={title} note={joined(requestNumber, dealerCode)} />
        ),
        Status: ({ status }) => words(status),
        Proposed: ({ proposedAmount }) => proposedAmount,
        Spent: ({ actualAmount }) => actualAmount,
      }}
    />
  ) : (
    <Table
      rows={report.preview}
      columns={{
        'First rows': ({ name, dealerCode }) => <Named name={name} note={dealerCode} />,
        'E-mail': ({ email }) => email,
        Change: (row) => <Change {...row} />,
      }}
    />
  );

function Outcome({ report }: { report: Report }): VNode {
  const { warnings, problems, problemCount, columns, preview } = report;
  const unlisted = 'imported' in report ? 0 : report.created + report.updated - preview.length;
  return (
    <>
      <Figures of={countsOf(report)} />
      <Warnings of={warnings} />
      {problemCount > 0 && (
        <p class="notice bad">
          The file has {counted(problemCount, 'problem')}
          {problemCount > problems.length && `, of which these are the first ${problems.length}`}.{' '}
          {'imported' in report
            ? 'The claims that have one are left out.'
            : 'Nothing can be loaded until each is corrected.'}
        </p>
      )}
      {problems.length > 0 && <Problems of={problems} columns={columns} />}
      {preview.length > 0 && <Preview report={report} />}
      {unlisted > 0 && <p>Not listed here: {counted(unlisted, 'more new or changed row')}.</p>}
    </>
  );
}

/** Without a figure, the bar just shows that work goes on. */
function Progress(): VNode {
  const share = useApi(route('GET /imports/progress'), { pollMs: () => 1_000 }).data?.data?.share;
  return share ? <progress aria-label="Progress" value={share} /> : <progress aria-label="Progress" />;
}

const hasLoaded = (report: Report): boolean =>
  'imported' in report ? report.imported > 0 : report.problemCount === 0;

function Import({ kind }: { kind: Kind }): VNode {
  const [loaded, setLoaded] = useState<Report>();
  const back = (
    <a class="button" href="#/admin">
      Back to the checklist
    </a>
  );
  return (
    <>
      <div class="card">
        <Tabs
          label="What the file holds"
          of={KINDS.map((each) => [`/imports?kind=${each}`, words(each.toUpperCase())])}
          current={`/imports?kind=${kind}`}
        />
        <FileLoader
          to={route(`POST /imports/${kind}`)}
          hint="Excel, ODS, CSV or JSON, with its headers as they are"
          hasDates={kind === 'claims'}
          columnsOf={({ data }) => data.columns}
          mayLoad={({ data }) => hasLoaded(data)}
          onChosen={() => setLoaded(undefined)}
          onLoaded={({ data }) => {
            setLoaded(data);
            return hasLoaded(data) ? 'The file is loaded' : '';
          }}
          progress={<Progress />}
        >
          {({ data }) => <Outcome report={data} />}
        </FileLoader>
      </div>
      {loaded && (
        <Card title={hasLoaded(loaded) ? 'Loaded' : 'Nothing was loaded'} tools={back}>
          <Outcome report={loaded} />
        </Card>
      )}
    </>
  );
}

export function Imports(): VNode {
  const { query } = usePlace();
  const kind = KINDS.find((each) => each === query.kind) ?? 'dealers';
  return (
    <AdminPage title="Import">
      <Import key={kind} kind={kind} />
    </AdminPage>
  );
}

import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { useApi } from '../../api/queries.ts';
import { route, type DataOf } from '../../api/routes.ts';
import { FileLoader } from '../../files/file-loader.tsx';
import { Problems } from '../../files/problems.tsx';
import { capitalised, counted, joined, words } from '../../format.ts';
import { usePlace } from '../../hooks/location.ts';
import { useMe } from '../../hooks/me.ts';
import { Card, Figures, Named, Table, Tabs } from '../../parts/layout.tsx';
import { Warnings } from '../../parts/notices.tsx';
import { Permitted } from '../../parts/permitted.tsx';
import { AdminPage } from './admin-page.tsx';
import { Loads } from './loads.tsx';
import { Changes, PeopleTable } from './people-changes.tsx';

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
        ...(report.deactivated > 0 && { 'Of those, closed': String(report.deactivated) }),
        Unchanged: String(report.unchanged),
      };

const Preview = ({ report }: { report: Report }): VNode | false =>
  'imported' in report ? (
    report.preview.length > 0 && (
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
    )
  ) : (
    <>
      <Changes
        rows={report.problemCount > 0 ? report.preview : report.changes}
        total={report.created + report.updated}
      />
      <PeopleTable heading="Active, but not in the file" rows={report.missing} total={report.missingCount} />
    </>
  );

interface Closing {
  deactivateMissing?: boolean;
  force?: boolean;
}

function ClosingChoices({
  report,
  chosen,
  onChange,
}: {
  report: Report;
  chosen: Closing;
  onChange: (chosen: Closing) => void;
}): VNode | null {
  if ('imported' in report || report.missingCount === 0) return null;
  const isTooMany = report.problems.some(({ row }) => row === 0);
  return (
    <div class="checks">
      <label>
        <input
          type="checkbox"
          checked={chosen.deactivateMissing ?? false}
          onChange={({ currentTarget }) => onChange(currentTarget.checked ? { deactivateMissing: true } : {})}
        />
        Close the {counted(report.missingCount, 'dealer')} that the file lacks
      </label>
      {(isTooMany || chosen.force) && (
        <label>
          <input
            type="checkbox"
            checked={chosen.force ?? false}
            onChange={({ currentTarget }) => onChange({ ...chosen, force: currentTarget.checked })}
          />
          Force it, although that is over a tenth of all
        </label>
      )}
    </div>
  );
}

function Outcome({ report }: { report: Report }): VNode {
  const { warnings, problems, problemCount, columns } = report;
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
      <Preview report={report} />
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
  const [closing, setClosing] = useState<Closing>({});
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
          of={KINDS.map((each) => [`/imports?kind=${each}`, capitalised(each)])}
          current={`/imports?kind=${kind}`}
        />
        <FileLoader
          to={route(`POST /imports/${kind}`)}
          options={closing}
          hint="Excel, ODS, CSV or JSON, with its headers as they are"
          hasDates={kind === 'claims'}
          columnsOf={({ data }) => data.columns}
          mayLoad={({ data }) => hasLoaded(data)}
          onChosen={() => {
            setLoaded(undefined);
            setClosing({});
          }}
          onLoaded={({ data }) => {
            setLoaded(data);
            return hasLoaded(data) ? 'The file is loaded' : '';
          }}
          progress={<Progress />}
        >
          {({ data }) => (
            <>
              <Outcome report={data} />
              {kind === 'dealers' && <ClosingChoices report={data} chosen={closing} onChange={setClosing} />}
            </>
          )}
        </FileLoader>
      </div>
      {loaded && (
        <Card title={hasLoaded(loaded) ? 'Loaded' : 'Nothing was loaded'} tools={back}>
          <Outcome report={loaded} />
        </Card>
      )}
      {kind !== 'claims' && (
        <Permitted to={kind === 'dealers' ? 'dealers.write' : 'users.write'}>
          <Loads />
        </Permitted>
      )}
    </>
  );
}

export function Imports(): VNode {
  const { query } = usePlace();
  const { hasDealers } = useMe();
  const kind = KINDS.find((each) => each === query.kind) ?? (hasDealers ? 'dealers' : 'staff');
  return (
    <AdminPage title="Import">
      <Import key={kind} kind={kind} />
    </AdminPage>
  );
}

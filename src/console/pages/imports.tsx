import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { read, send } from '../api/client.ts';
import type { ClaimsImport, PeopleImport } from '../api/types.ts';
import { useForm } from '../hooks/form.ts';
import { Field, Form } from '../parts/form.tsx';
import { Card, Figures, Page, Table } from '../parts/layout.tsx';

type Report = ClaimsImport | PeopleImport;

function Progress(): VNode {
  const [share, setShare] = useState<number>();
  useEffect(() => {
    const look = (): void =>
      void read<{ share: number } | null>('/imports/progress').then(
        ({ data }) => setShare(data?.share),
        () => undefined,
      );
    const timer = setInterval(look, 1_000);
    return () => clearInterval(timer);
  }, []);
  return share ? <progress aria-label="Progress" value={share} /> : <progress aria-label="Progress" />;
}

const countsOf = (report: Report): Record<string, string | number> =>
  'imported' in report
    ? {
        Rows: String(report.rows),
        New: String(report.imported),
        'In progress': String(report.live),
        Known: String(report.skipped),
        Bad: String(report.failed),
        Proposed: report.sums.proposedAmount,
        Actual: report.sums.actualAmount,
      }
    : {
        Rows: String(report.rows),
        New: String(report.created),
        Changed: String(report.updated),
        Unchanged: String(report.unchanged),
      };

function Outcome({ report }: { report: Report }): VNode {
  const { dryRun, columns, warnings, problems } = report;
  const used = Object.entries(columns.used).map(([header, field]) => `${header} as ${field}`);
  return (
    <Card title={dryRun ? 'Checked, and nothing was written' : 'Loaded'}>
      <Figures of={countsOf(report)} />
      {used.length > 0 && <p>Columns used: {used.join(', ')}.</p>}
      {columns.ignored.length > 0 && <p>Columns ignored: {columns.ignored.join(', ')}.</p>}
      {warnings.map((warning) => (
        <p key={warning} class="notice">
          {warning}
        </p>
      ))}
      {problems.length > 0 && (
        <Table
          rows={problems}
          columns={{
            Row: ({ row }) => String(row),
            Column: ({ column }) => column,
            Problem: ({ message }) => message,
          }}
        />
      )}
    </Card>
  );
}

export function Imports(): VNode {
  const form = useForm(null, { kind: 'dealers' });
  const [file, setFile] = useState<File>();
  const [last, setLast] = useState<{ report: Report; path: string; file?: File }>();
  const query = new URLSearchParams([
    ...(form.given('sheet') ? [['sheet', form.get('sheet')]] : []),
    ...(form.get('kind') === 'claims' && form.given('dates') ? [['dates', form.get('dates')]] : []),
    ...form
      .get('map')
      .split('\n')
      .filter((line) => line.trim())
      .map((line) => ['map', line]),
  ]);
  const path = `/imports/${form.get('kind')}?${query.toString()}`;
  // Only what was just checked can be loaded.
  const checked = last?.path === path && last.file === file && last.report.dryRun ? last.report : null;
  const mayLoad =
    checked !== null && ('imported' in checked ? checked.imported > 0 : checked.problems.length === 0);
  async function submit(): Promise<void> {
    const body = new FormData();
    if (file) body.set('file', file);
    setLast({
      report: (await send<Report>({ path: `${path}&dryRun=${String(!mayLoad)}`, body })).data,
      path,
      file,
    });
  }
  return (
    <Page title="Import">
      <div class="card">
        <Form
          form={form}
          label={mayLoad ? 'Load the file' : 'Check the file'}
          submit={submit}
          extra={form.isBusy && <Progress />}
        >
          <div class="fields">
            <Field
              name="kind"
              label="What it holds"
              options={[
                ['dealers', 'Dealers'],
                ['staff', 'Staff'],
                ['claims', 'Claims'],
              ]}
            />
            <label class="field">
              File
              <input type="file" onChange={({ currentTarget }) => setFile(currentTarget.files?.[0])} />
            </label>
            <Field name="sheet" label="Sheet" hint="Only if several have the columns" />
            {form.get('kind') === 'claims' && (
              <Field
                name="dates"
                label="Dates"
                options={[
                  ['', 'As the file shows'],
                  ['dmy', 'Day first'],
                  ['mdy', 'Month first'],
                ]}
              />
            )}
          </div>
          <Field
            name="map"
            label="Map columns"
            kind="long"
            hint="One a line, such as Role=designation or Notes=ignore"
          />
        </Form>
      </div>
      {last && <Outcome report={last.report} />}
    </Page>
  );
}

import type { VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import { refresh, usePages } from '../../api/queries.ts';
import { route } from '../../api/routes.ts';
import type { Report } from '../../api/types.ts';
import { joined, time } from '../../format.ts';
import { CommandButton } from '../../forms/command-form.tsx';
import { useFilters } from '../../hooks/location.ts';
import { useMe } from '../../hooks/me.ts';
import { Opener } from '../../parts/dialog.tsx';
import { Badge, Named, Page, Table, Tabs } from '../../parts/layout.tsx';
import { Paged } from '../../parts/states.tsx';
import { describeDays, describeFilters, PERIODS, sourceName } from './contents.ts';
import { ReportForm } from './report-form.tsx';
import { describeCron } from './schedule.ts';

const TONES = { SENDING: 'live', SENT: 'good', PARTLY_SENT: 'warn', FAILED: 'bad' };
const POLL_MS = 2_000;

function LastResult({ lastSending }: Report): VNode {
  if (!lastSending) return <>Not sent yet</>;
  const { status, dueAt, missedSince, problem, mails } = lastSending;
  return (
    <>
      <Badge of={status} tone={TONES[status]} /> {time(dueAt)}
      {missedSince && <small>It made up for every time since {time(missedSince)}.</small>}
      {problem && <small class="fault">{problem}</small>}
      {mails
        .filter(({ error }) => error !== null)
        .map(({ userId, displayName, error }) => (
          <small key={userId} class="fault">
            Not sent to {displayName}: {error}
          </small>
        ))}
    </>
  );
}

function Actions({ report }: { report: Report }): VNode {
  const { reportId, etag, name, owner, recipients } = report;
  const { userId, can } = useMe();
  const isOwn = owner.userId === userId;
  return (
    <>
      {isOwn && (
        <>
          <CommandButton
            opener="Send now"
            title={`Send ${name} now`}
            look="quiet"
            to={route('POST /reports/:reportId/send', { reportId })}
            etag={null}
            done="It is on its way"
          >
            <p>It goes to {recipients.join(', ')}. Its schedule stays as it is.</p>
          </CommandButton>
          <Opener label="Edit" title={`Edit ${name}`} look="quiet">
            <ReportForm terms={report} stored={report} />
          </Opener>
        </>
      )}
      {(isOwn || can('access.write')) && (
        <CommandButton
          opener="Delete"
          title={`Delete ${name}`}
          look="quiet"
          isDanger
          to={route('DELETE /reports/:reportId', { reportId })}
          etag={etag}
          done="The report is deleted"
        >
          <p>It will no longer go to {recipients.join(', ')}.</p>
        </CommandButton>
      )}
    </>
  );
}

export function Reports(): VNode {
  const { all } = useFilters<'GET /reports'>();
  const { can } = useMe();
  const pages = usePages(route('GET /reports', { all }));
  const isSending = pages.data?.rows.some(({ lastSending }) => lastSending?.status === 'SENDING');
  useEffect(() => {
    const timer = isSending ? setInterval(() => void refresh('GET /reports'), POLL_MS) : undefined;
    return () => clearInterval(timer);
  }, [isSending]);
  return (
    <Page title="Scheduled reports">
      {can('access.read') && (
        <Tabs
          label="Views"
          of={[
            ['/reports', 'Yours'],
            ['/reports?all=true', "Everyone's"],
          ]}
          current={all ? '/reports?all=true' : '/reports'}
        />
      )}
      <div class="card">
        <Paged
          from={pages}
          empty="There are none. To make one, press “Send me this” beside the downloads of a list or a figure."
        >
          {(rows) => (
            <Table
              rows={rows}
              keyOf={({ reportId }) => reportId}
              columns={{
                Report: ({ name, source, query, period, format }) => (
                  <Named
                    name={name}
                    note={joined(
                      sourceName(source),
                      describeFilters(query),
                      period ? PERIODS[period] : describeDays(query),
                      format.toUpperCase(),
                    )}
                  />
                ),
                'Sent to': ({ recipients, owner }) => (
                  <Named name={recipients.join(', ')} note={all && `Owned by ${owner.displayName}`} />
                ),
                'Next time': ({ nextRunAt, cron }) => (
                  <Named name={time(nextRunAt)} note={describeCron(cron)} />
                ),
                'Last result': LastResult,
                Actions: (report) => <Actions report={report} />,
              }}
            />
          )}
        </Paged>
      </div>
    </Page>
  );
}

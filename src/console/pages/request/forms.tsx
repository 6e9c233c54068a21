import type { VNode } from 'preact';
import type { Completion, Proposal, Revision } from '../../api/types.ts';
import { day, rupees, time } from '../../format.ts';
import { usePages } from '../../hooks/loading.ts';
import { Badge, Table } from '../../parts/layout.tsx';
import { Empty, Paged } from '../../parts/states.tsx';
import { Download } from './attachments.tsx';
import { linesOf, type Line, type OpenRequest } from './open-request.ts';

const LineDecision = ({ isApproved, approvedAmount, amount }: Line): VNode | null =>
  isApproved === false ? (
    <Badge of="DECLINED" />
  ) : (approvedAmount ?? amount) < amount ? (
    <Badge of="CUT" />
  ) : null;

export function FormLines({
  request,
  form,
  empty = '',
}: {
  request: OpenRequest;
  form: Proposal | Completion | null;
  empty?: string;
}): VNode {
  if (!form) return <Empty>{empty}</Empty>;
  return (
    <>
      <Table
        rows={linesOf(form)}
        columns={{
          Item: (line) => (
            <>
              {line.description} <LineDecision {...line} />
              <small>
                {[
                  line.date && day(line.date),
                  line.billNumber && `Bill ${line.billNumber}`,
                  line.submitterNotes,
                  line.reviewerNotes && `Reviewer: ${line.reviewerNotes}`,
                ]
                  .filter(Boolean)
                  .join(' · ')}
              </small>
              {line.attachmentId && (
                <Download request={request} attachmentId={line.attachmentId} label="Receipt" />
              )}
            </>
          ),
          Category: ({ category }) => category,
          Asked: ({ amount }) => amount,
          Counted: ({ approvedAmount, amount }) => approvedAmount ?? amount,
        }}
      />
      <p class="total">
        Asked <strong>{rupees(form.totalAmount)}</strong> · counted{' '}
        <strong>{rupees(form.countedAmount)}</strong>
      </p>
      {form.comments && <blockquote>{form.comments}</blockquote>}
    </>
  );
}

type Facts = Revision['changes']['changed'][number]['before'];

const FACT_NAMES: Record<string, string> = { billNumber: 'bill number', attachmentId: 'receipt' };

function differences(before: Facts, after: Facts): string {
  const shown = (value: unknown): string =>
    typeof value === 'number' ? rupees(value) : typeof value === 'string' ? value : 'none';
  const describeChange = (field: keyof Facts): string =>
    field === 'attachmentId' ? 'changed' : `${shown(before[field])} → ${shown(after[field])}`;
  return (Object.keys(after) as (keyof Facts)[])
    .map((field) => `${FACT_NAMES[field] ?? field} ${describeChange(field)}`)
    .join(', ');
}

function RevisionEntry({
  request,
  revision: { revisionNumber, kind, timestamp, changes, snapshot },
}: {
  request: OpenRequest;
  revision: Revision;
}): VNode {
  return (
    <li>
      <strong>
        Revision {revisionNumber}: {kind === 'PROPOSAL' ? 'the proposal' : 'the expenses'} went from{' '}
        {rupees(changes.totalBefore)} to {rupees(changes.totalAfter)}
      </strong>
      <small>{time(timestamp)}</small>
      <ul>
        {changes.changed.map(({ description, before, after }, index) => (
          <li key={`changed ${index}`}>
            Changed {description}: {differences(before, after)}
          </li>
        ))}
        {changes.added.map(({ description, amount }, index) => (
          <li key={`added ${index}`}>
            Added {description}, {rupees(amount)}
          </li>
        ))}
        {changes.removed.map(({ description, amount }, index) => (
          <li key={`removed ${index}`}>
            Removed {description}, {rupees(amount)}
          </li>
        ))}
      </ul>
      <details>
        <summary>The version before</summary>
        <FormLines request={request} form={snapshot} />
      </details>
    </li>
  );
}

export const Revisions = ({ request }: { request: OpenRequest }): VNode => (
  <Paged
    from={usePages<Revision>(`${request.path}/revisions`, request.etag)}
    empty="Nothing has been resubmitted."
  >
    {(revisions) => (
      <ol class="feed">
        {revisions.map((revision) => (
          <RevisionEntry key={revision.revisionNumber} request={request} revision={revision} />
        ))}
      </ol>
    )}
  </Paged>
);

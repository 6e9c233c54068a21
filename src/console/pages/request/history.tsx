import type { VNode } from 'preact';
import { useAll } from '../../api/queries.ts';
import type { TrailEntry, Revision } from '../../api/types.ts';
import { rupees, time } from '../../format.ts';
import { CommandForm } from '../../forms/command-form.tsx';
import { Field } from '../../forms/fields.tsx';
import { useMe } from '../../hooks/me.ts';
import { Badge, Card, Named, Table } from '../../parts/layout.tsx';
import { Loaded } from '../../parts/states.tsx';
import { notesOn } from './costs.tsx';
import { linesOf, useTrail, type OpenRequest } from './open-request.ts';

interface LineDecision {
  approvedAmount: number | null;
  isApproved: boolean | null;
  notes: string | null;
}

interface LineChange {
  description: string;
  amount: number;
  before: LineDecision;
  after: LineDecision;
}

const allowed = (amount: number, { approvedAmount }: LineDecision): number => approvedAmount ?? amount;

export function HistoryEntry({
  entry: { type, message, remarks, details, staffOnly, timestamp },
}: {
  entry: TrailEntry;
}): VNode {
  const cuts = (type === 'LINES_DECIDED' ? (details.lines as LineChange[]) : []).filter(
    ({ amount, after }) => allowed(amount, after) !== amount,
  );
  return (
    <>
      {message} {staffOnly && <Badge of="STAFF_ONLY" />}
      {remarks && <blockquote>{remarks}</blockquote>}
      {cuts.map(({ description, amount, after }, position) => (
        <blockquote key={position}>
          {description}:{' '}
          {after.isApproved
            ? `cut from ${rupees(amount)} to ${rupees(after.approvedAmount ?? 0)}`
            : 'declined'}
        </blockquote>
      ))}
      <small>{time(timestamp)}</small>
    </>
  );
}

type Facts = Revision['changes']['changed'][number]['before'];

function differences(before: Facts, after: Facts): string {
  const shown = (value: unknown): string =>
    typeof value === 'number' ? rupees(value) : typeof value === 'string' ? value : 'none';
  const describe = (field: keyof Facts): string =>
    field.startsWith('attachment')
      ? 'its files'
      : `${field === 'billNumber' ? 'bill number' : field} ${shown(before[field])} → ${shown(after[field])}`;
  return [...new Set((Object.keys(after) as (keyof Facts)[]).map(describe))].join(', ');
}

function Revisions({ request }: { request: OpenRequest }): VNode {
  const revisions = useAll<Revision>(`${request.path}/revisions`).data ?? [];
  return (
    <>
      {revisions.map(
        ({
          revisionNumber,
          kind,
          changes: { totalBefore, totalAfter, changed, added, removed },
          snapshot,
        }) => (
          <details key={revisionNumber}>
            <summary>
              Sent again: the {kind === 'PROPOSAL' ? 'proposal' : 'expenses'}{' '}
              {totalBefore === totalAfter ? 'stayed at' : `went from ${rupees(totalBefore)} to`}{' '}
              {rupees(totalAfter)}
            </summary>
            <ul>
              {[
                ...changed.map(
                  ({ description, before, after }) => `Changed ${description}: ${differences(before, after)}`,
                ),
                ...added.map(({ description, amount }) => `Added ${description}, ${rupees(amount)}`),
                ...removed.map(({ description, amount }) => `Removed ${description}, ${rupees(amount)}`),
              ].map((change, position) => (
                <li key={position}>{change}</li>
              ))}
            </ul>
            <Table
              rows={linesOf(snapshot)}
              columns={{
                'The version before': (line) => <Named name={line.description} note={notesOn(line)} />,
                Amount: ({ amount }) => amount,
              }}
            />
          </details>
        ),
      )}
    </>
  );
}

/** False for line decisions that changed no amount and no note. They add nothing to the approval's own entry. */
const saysSomething = ({ type, details }: TrailEntry): boolean =>
  type !== 'LINES_DECIDED' ||
  (details.lines as LineChange[]).some(
    ({ amount, before, after }) =>
      allowed(amount, after) !== allowed(amount, before) || after.notes !== before.notes,
  );

export function History({ request }: { request: OpenRequest }): VNode {
  const { isDealer } = useMe();
  return (
    <Card title="History">
      <Revisions request={request} />
      <Loaded from={useTrail(request)}>
        {(trail) => (
          <ol class="feed">
            {trail.filter(saysSomething).map((entry) => (
              <li key={entry.activityId}>
                <HistoryEntry entry={entry} />
              </li>
            ))}
          </ol>
        )}
      </Loaded>
      {request.may('comment') && (
        <CommandForm
          draft={`${request.path} comment`}
          path={`${request.path}/comments`}
          done="The message is added"
        >
          <Field name="text" label="Add a message" kind="long" />
          {!isDealer && <Field name="staffOnly" label="No dealer sees it" kind="check" />}
          <button>Add the message</button>
        </CommandForm>
      )}
    </Card>
  );
}

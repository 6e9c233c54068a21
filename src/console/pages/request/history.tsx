import type { VNode } from 'preact';
import { route } from '../../api/routes.ts';
import type { TrailEntry, Revision } from '../../api/types.ts';
import { rupees, time } from '../../format.ts';
import { CommandForm } from '../../forms/command-form.tsx';
import { Field } from '../../forms/fields.tsx';
import { Submit } from '../../forms/form.tsx';
import { useMe } from '../../hooks/me.ts';
import { Badge, Card, Named, Table } from '../../parts/layout.tsx';
import { Loaded } from '../../parts/states.tsx';
import { notesOn } from './costs.tsx';
import { linesOf, useRevisions, useTrail, type OpenRequest } from './open-request.ts';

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

const changesIn = ({ type, details }: Pick<TrailEntry, 'type' | 'details'>): LineChange[] =>
  type === 'LINES_DECIDED' ? (details.lines as unknown as LineChange[]) : [];

/** Says what a reviewer did to a line's amount. Gives nothing if they left it. */
function describeChange({ description, amount, before, after }: LineChange): string | [] {
  const [was, is] = [allowed(amount, before), allowed(amount, after)];
  if (is === was) return [];
  if (after.isApproved === false) return `${description}: declined`;
  return `${description}: ${is < was ? 'cut' : 'raised'} from ${rupees(was)} to ${rupees(is)}`;
}

export function HistoryEntry({
  entry: { type, message, remarks, details, staffOnly, timestamp },
}: {
  entry: TrailEntry;
}): VNode {
  return (
    <>
      {message} {staffOnly && <Badge of="STAFF_ONLY" />}
      {remarks && <blockquote>{remarks}</blockquote>}
      {changesIn({ type, details })
        .flatMap(describeChange)
        .map((change, position) => (
          <blockquote key={position}>{change}</blockquote>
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

function Revisions({ revisions }: { revisions: Revision[] }): VNode {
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
  changesIn({ type, details }).some(
    ({ amount, before, after }) =>
      allowed(amount, after) !== allowed(amount, before) || after.notes !== before.notes,
  );

export function History({ request }: { request: OpenRequest }): VNode {
  const { requestId } = request;
  const { isStaff } = useMe();
  return (
    <Card title="History">
      <Loaded from={useRevisions(request)} isQuiet>
        {(revisions) => <Revisions revisions={revisions} />}
      </Loaded>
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
          draft={`/workflows/${requestId} comment`}
          to={route('POST /workflows/:requestId/comments', { requestId })}
          etag={null}
          done="The message is added"
        >
          {(field) => (
            <>
              <Field name={field('text')} label="Add a message" kind="long" />
              {isStaff && <Field name={field('staffOnly')} label="No dealer sees it" kind="check" />}
              <Submit>Add the message</Submit>
            </>
          )}
        </CommandForm>
      )}
    </Card>
  );
}

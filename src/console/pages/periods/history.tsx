import type { VNode } from 'preact';
import { route, type DataOf } from '../../api/routes.ts';
import { counted, day, joined, time } from '../../format.ts';
import { CommandButton } from '../../forms/command-form.tsx';
import { Field, ReasonField } from '../../forms/fields.tsx';
import { monthEndPage } from '../../links.ts';
import { Card, Named, Table } from '../../parts/layout.tsx';
import { Empty } from '../../parts/states.tsx';
import { endOfMonthBefore } from '../../periods.ts';

export type Periods = DataOf<'GET /periods'>;
type Change = Periods['history'][number];

export function Reopen({ periods }: { periods: Periods }): VNode | null {
  const { closedThrough, closingThrough, etag } = periods;
  const last = closingThrough ?? closedThrough;
  if (last === null) return null;
  return (
    <CommandButton
      opener="Reopen"
      title="Reopen a period"
      isDanger
      to={route('POST /periods/reopen')}
      etag={etag}
      initial={{ through: closingThrough ? closedThrough : endOfMonthBefore(last) }}
      cautionsOf={({ through }) => [through === null && 'This reopens every day that was ever closed.']}
      done="The period is open again"
    >
      {(field) => (
        <>
          <p>
            The journal and the registers of the reopened days can then change. No voucher is taken back, and
            the next close books only the difference in the accruals.
          </p>
          <Field
            name={field('through')}
            label="Last day that stays closed"
            kind="date"
            isClearable
            hint="Leave it empty to reopen all."
          />
          <ReasonField field={field} />
        </>
      )}
    </CommandButton>
  );
}

function deedOf({ kind, through }: Change): string {
  if (through === null) return 'Reopened all';
  return `${kind === 'CLOSE' ? 'Closed through' : 'Reopened after'} ${day(through)}`;
}

const noteOn = ({ kind, status, accruals, reason }: Change): string =>
  joined(
    status === 'UNDER_WAY' && 'Under way',
    status === 'STOPPED' && 'Stopped before it was done',
    kind === 'CLOSE' && counted(accruals, 'accrual'),
    reason,
  );

export const History = ({ periods: { history } }: { periods: Periods }): VNode => (
  <Card title="History">
    {history.length === 0 ? (
      <Empty>No period has been closed yet.</Empty>
    ) : (
      <Table
        rows={history}
        keyOf={({ sequence }) => sequence}
        columns={{
          What: (change) => (
            <Named
              name={deedOf(change)}
              to={change.kind === 'CLOSE' && change.through && monthEndPage(change.through)}
              note={noteOn(change)}
            />
          ),
          By: ({ by, at }) => <Named name={by.displayName} note={time(at)} />,
          Accrued: ({ kind, accruedAmount }) => (kind === 'CLOSE' ? accruedAmount : null),
        }}
      />
    )}
  </Card>
);

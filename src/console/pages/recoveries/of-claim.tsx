import type { VNode } from 'preact';
import { useAll } from '../../api/queries.ts';
import { route } from '../../api/routes.ts';
import { CommandButton } from '../../forms/command-form.tsx';
import { Field } from '../../forms/fields.tsx';
import { Card, Table } from '../../parts/layout.tsx';
import { Loaded } from '../../parts/states.tsx';
import type { OpenRequest } from '../request/open-request.ts';
import { ReasonForDealer } from './actions.tsx';
import { RECOVERY_COLUMNS } from './columns.tsx';

interface Props {
  request: OpenRequest;
}

export const RequestRecovery = ({ request: { requestId, etag } }: Props): VNode => (
  <CommandButton
    opener="Recover money"
    label="Ask for the recovery"
    to={route('POST /dealer-claims/:requestId/recoveries', { requestId })}
    etag={etag}
    done="The recovery is asked for. Someone else must approve it"
  >
    {(field) => (
      <>
        <p>
          This takes back money that was paid and has proved undue. Once someone else approves it, the dealer
          is told, and it comes off their next payments. The invoice, its GST and its TDS stay as they are.
        </p>
        <Field name={field('amount')} label="Amount without GST (₹)" kind="amount" />
        <ReasonForDealer field={field} />
      </>
    )}
  </CommandButton>
);

export const ClaimRecoveries = ({ request: { requestId } }: Props): VNode => (
  <Loaded from={useAll(route('GET /recoveries', { requestId }))} isQuiet>
    {(recoveries) =>
      recoveries.length > 0 && (
        <Card title="Recoveries">
          <Table rows={recoveries} keyOf={({ recoveryId }) => recoveryId} columns={RECOVERY_COLUMNS} />
        </Card>
      )
    }
  </Loaded>
);

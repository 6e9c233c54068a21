import type { VNode } from 'preact';
import type { Run } from '../../api/types.ts';
import { today } from '../../format.ts';
import { CommandButton } from '../../forms/command-form.tsx';
import { Field } from '../../forms/fields.tsx';
import type { Values } from '../../forms/form.tsx';
import { go } from '../../hooks/location.ts';

/** Without `chosen`, a run gathers every unpaid invoice. */
export const NewRun = ({
  opener = 'Make a payment run',
  chosen,
}: {
  opener?: string;
  chosen?: { requestIds: string[] } | { filter: Values };
}): VNode => (
  <CommandButton<Run>
    opener={opener}
    look="primary"
    label="Gather the invoices"
    path="/payment-runs"
    initial={{ method: 'BANK', date: today() }}
    draft="new run"
    bodyOf={(body) => ({ ...body, ...(chosen ?? { filter: {} }) })}
    done="The run is made. Nothing is paid until someone else approves it"
    onDone={({ data }) => go(`/payments/${data.runId}`)}
  >
    <div class="fields">
      <Field name="method" label="Pay by" options={['BANK', 'CREDIT_NOTE']} />
      <Field name="date" label="Date" kind="date" />
    </div>
    <Field name="includeFlagged" label="Pay flagged claims too" kind="check" />
  </CommandButton>
);

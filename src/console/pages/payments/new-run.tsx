import type { VNode } from 'preact';
import { route, type BodyOf } from '../../api/routes.ts';
import { today } from '../../format.ts';
import { CommandButton } from '../../forms/command-form.tsx';
import { Field } from '../../forms/fields.tsx';
import { go } from '../../hooks/location.ts';

/** Without `chosen`, a run gathers every unpaid invoice. It keeps no draft, so that no earlier choice comes back. */
export const NewRun = ({
  opener = 'Make a payment run',
  chosen = { filter: {} },
}: {
  opener?: string;
  chosen?: Pick<BodyOf<'POST /payment-runs'>, 'requestIds' | 'filter'>;
}): VNode => (
  <CommandButton
    opener={opener}
    look="primary"
    label="Gather the invoices"
    to={route('POST /payment-runs')}
    etag={null}
    initial={{ method: 'BANK', date: today() }}
    fixed={chosen}
    done="The run is made. Nothing is paid until someone else approves it"
    onDone={({ data }) => go(`/payments/${data.runId}`)}
  >
    {(field) => (
      <>
        <div class="fields">
          <Field name={field('method')} label="Pay by" options={['BANK', 'CREDIT_NOTE']} />
          <Field name={field('date')} label="Date" kind="date" />
        </div>
        <Field name={field('includeFlagged')} label="Pay flagged claims too" kind="check" />
      </>
    )}
  </CommandButton>
);

import type { VNode } from 'preact';
import { route, type AnswerOf, type BodyOf } from '../../api/routes.ts';
import { today } from '../../format.ts';
import { CommandButton } from '../../forms/command-form.tsx';
import { Field } from '../../forms/fields.tsx';
import { go } from '../../hooks/location.ts';

/** A run whose claims are all held back is no success. Its page says why. */
function doneOf({ data: { isBusy, payments } }: AnswerOf<'POST /payment-runs'>): string {
  if (isBusy) return 'The run is being made';
  return payments === 0 ? '' : 'The run is made. Nothing is paid until someone else approves it';
}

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
    fixed={{ ...chosen, refuseEmpty: true }}
    done={doneOf}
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

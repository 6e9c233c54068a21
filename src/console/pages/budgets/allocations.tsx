// Allocations are set by hand or from a file. Either way they are sent only as a preview has shown them.
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { useWatch } from 'react-hook-form';
import { asApiError, call } from '../../api/client.ts';
import { narrowed, route, type AnswerOf, type BodyOf } from '../../api/routes.ts';
import { send } from '../../api/send.ts';
import { Preview, UploadButton } from '../../files/upload-button.tsx';
import { Field, Rows } from '../../forms/fields.tsx';
import { Form, Submit, Unconfirmed, type Submission } from '../../forms/form.tsx';
import { isSame, type Values } from '../../forms/merge.ts';
import { DealerField } from '../../forms/pickers.tsx';
import { screenChanged } from '../../hooks/seen.ts';
import { Opener } from '../../parts/dialog.tsx';
import { Named, type Columns } from '../../parts/layout.tsx';

type Allocate = 'POST /budgets/:budgetCode/allocations';

/** A dry run, and what was typed when it was made. */
interface Checked {
  typed: Values;
  answer: AnswerOf<Allocate>;
}

const COLUMNS: Columns<AnswerOf<Allocate>['meta']['changes'][number]> = {
  Dealer: ({ dealerName, dealerCode }) => <Named name={dealerName} note={dealerCode} />,
  Now: ({ before }) => before ?? 'None',
  Becomes: ({ amount }) => amount,
};

const DONE = 'The allocations are set';

function NextStep({ checked }: { checked: Checked | null }): VNode {
  const typed = useWatch<Values>();
  const meta = checked && isSame(checked.typed, typed) ? checked.answer.meta : null;
  return (
    <>
      {meta && <Preview<`${Allocate}/import`> meta={meta} columns={COLUMNS} />}
      <div class="buttons">
        {meta && meta.changed > 0 ? (
          <Submit look="primary" intent="set">
            Set the allocations
          </Submit>
        ) : (
          <Submit look="primary">Show what changes</Submit>
        )}
      </div>
    </>
  );
}

function ByHand({ budgetCode }: { budgetCode: string }): VNode {
  const to = route('POST /budgets/:budgetCode/allocations', { budgetCode });
  const [checked, setChecked] = useState<Checked | null>(null);

  async function submit({ body, values, intent }: Submission<BodyOf<Allocate>>): Promise<string> {
    const typed = structuredClone(values());
    async function check(): Promise<void> {
      setChecked(null);
      const content = { body: JSON.stringify(body), headers: { 'content-type': 'application/json' } };
      setChecked({ typed, answer: await call(narrowed(to, { dryRun: true }), content) });
      screenChanged();
    }
    if (intent !== 'set' || !checked) {
      await check();
      throw new Unconfirmed();
    }
    try {
      await send({ to, etag: checked.answer.etag, body });
      return DONE;
    } catch (failure) {
      if (asApiError(failure).isRefusal) await check();
      throw failure;
    }
  }
  return (
    <Form draft={`/budgets/${budgetCode} allocations`} initial={{ allocations: [{}] }} submit={submit}>
      {(field) => (
        <>
          <p>A dealer who already has an allocation here gets this amount in its place, not on top of it.</p>
          <Rows list={field('allocations')} noun="Dealer">
            {(row) => (
              <>
                <DealerField name={row('dealerCode')} label="Dealer" />
                <Field name={row('amount')} label="Amount (₹)" kind="amount" />
              </>
            )}
          </Rows>
          <NextStep checked={checked} />
        </>
      )}
    </Form>
  );
}

export const Allocating = ({ budgetCode }: { budgetCode: string }): VNode => (
  <>
    <Opener label="Allocate to dealers">
      <ByHand budgetCode={budgetCode} />
    </Opener>
    <UploadButton
      opener="Allocate from a file"
      to={route('POST /budgets/:budgetCode/allocations/import', { budgetCode })}
      hint="It needs a column of dealer codes and one of amounts."
      columns={COLUMNS}
      done={DONE}
    />
  </>
);

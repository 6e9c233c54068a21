// Allocations are set by hand or from a file. Either way they are sent only as a preview has shown them.
import type { VNode } from 'preact';
import { route, type AnswerOf } from '../../api/routes.ts';
import { Preview, UploadButton } from '../../files/upload-button.tsx';
import { Field, Rows } from '../../forms/fields.tsx';
import { DealerField } from '../../forms/pickers.tsx';
import { PreviewedForm } from '../../forms/previewed-form.tsx';
import { Opener } from '../../parts/dialog.tsx';
import { Named, type Columns } from '../../parts/layout.tsx';

type Allocate = 'POST /budgets/:budgetCode/allocations';

const COLUMNS: Columns<AnswerOf<Allocate>['meta']['changes'][number]> = {
  Dealer: ({ dealerName, dealerCode }) => <Named name={dealerName} note={dealerCode} />,
  Now: ({ before }) => before ?? 'None',
  Becomes: ({ amount }) => amount,
};

const DONE = 'The allocations are set';

const ByHand = ({ budgetCode }: { budgetCode: string }): VNode => (
  <PreviewedForm
    to={route('POST /budgets/:budgetCode/allocations', { budgetCode })}
    draft={`/budgets/${budgetCode} allocations`}
    initial={{ allocations: [{}] }}
    preview={({ meta }) => <Preview<`${Allocate}/import`> meta={meta} columns={COLUMNS} />}
    maySend={({ meta }) => meta.changed > 0}
    label="Set the allocations"
    done={DONE}
  >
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
      </>
    )}
  </PreviewedForm>
);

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

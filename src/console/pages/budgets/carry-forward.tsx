import type { VNode } from 'preact';
import { route, type AnswerOf } from '../../api/routes.ts';
import type { Budget } from '../../api/types.ts';
import { counted, rupees } from '../../format.ts';
import { Field, ReasonField } from '../../forms/fields.tsx';
import { PreviewedForm } from '../../forms/previewed-form.tsx';
import { budgetPage } from '../../links.ts';
import { Opener } from '../../parts/dialog.tsx';
import { Named, Table } from '../../parts/layout.tsx';
import { Warnings } from '../../parts/notices.tsx';
import { SiblingField } from './sibling-field.tsx';

function Outcome({ data, meta }: AnswerOf<'POST /budgets/:budgetCode/carry-forward'>): VNode {
  const { carriedForward, parentCode } = data;
  const { changed, changes, warnings } = meta;
  return (
    <>
      {carriedForward && (
        <p>
          Nothing is saved yet. This carries <strong>{rupees(carriedForward.amount)}</strong> out of{' '}
          {counted(changed, 'allocation')} to {carriedForward.toCode}. The other{' '}
          <strong>{rupees(carriedForward.notCarried)}</strong> that is left{' '}
          {parentCode ? `goes back to ${parentCode}` : 'lapses'}.
          {changed > changes.length && ` These are the first ${changes.length}.`}
        </p>
      )}
      <Warnings of={warnings} />
      {changed > 0 && (
        <div class="scrolls" tabIndex={0}>
          <Table
            rows={changes}
            keyOf={({ fromCode }) => fromCode}
            columns={{
              Dealer: ({ dealerName, toCode }) => <Named name={dealerName} note={`to ${toCode}`} />,
              Left: ({ available }) => available,
              Carried: ({ amount }) => amount,
            }}
          />
        </div>
      )}
    </>
  );
}

export const CarryForward = ({ budget }: { budget: Budget }): VNode => (
  <Opener label="Carry forward">
    <PreviewedForm
      to={route('POST /budgets/:budgetCode/carry-forward', { budgetCode: budget.budgetCode })}
      preview={(answer) => <Outcome {...answer} />}
      label="Carry forward and close"
      look="danger"
      done="The budget is carried forward and closed"
    >
      {(field) => (
        <>
          <p>
            Each dealer gets a share of what it has left, in next year's budget, and is told. This budget and
            all below it are then closed, which cannot be undone.
          </p>
          <SiblingField name={field('toCode')} budget={budget} />
          <Field name={field('percent')} label="Share to carry (%)" kind="number" />
          <ReasonField field={field} />
        </>
      )}
    </PreviewedForm>
  </Opener>
);

export const CarriedForward = ({ budget: { carriedForward } }: { budget: Budget }): VNode | null =>
  carriedForward && (
    <p class="notice">
      {carriedForward.percent}% of what dealers had left, {rupees(carriedForward.amount)}, was carried forward
      to <a href={`#${budgetPage(carriedForward.toCode)}`}>{carriedForward.toCode}</a>.
    </p>
  );

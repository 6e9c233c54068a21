// A change of tiers moves every dealer's money. So it is sent only as a preview has shown it.
import type { ComponentChildren, VNode } from 'preact';
import { useState } from 'preact/hooks';
import { useWatch } from 'react-hook-form';
import { asApiError, call } from '../../api/client.ts';
import { narrowed, route, type AnswerOf, type BodyOf } from '../../api/routes.ts';
import { send } from '../../api/send.ts';
import type { Programme } from '../../api/types.ts';
import { counted } from '../../format.ts';
import { Field, Rows } from '../../forms/fields.tsx';
import { Form, Submit, Unconfirmed, type Submission } from '../../forms/form.tsx';
import { isSame, type Values } from '../../forms/merge.ts';
import { namesIn, type Name, type Namer } from '../../forms/names.ts';
import { screenChanged } from '../../hooks/seen.ts';
import { Warnings } from '../../parts/notices.tsx';
import { DealerChanges } from './parts.tsx';

type Revise = 'PUT /programmes/:programmeCode';
type Accrual = NonNullable<Programme['accrual']>;

export const TierFields = ({ name }: { name: Name<Accrual> }): VNode => (
  <>
    <p>With tiers, dealers earn their allocations from their purchases.</p>
    <Rows list={namesIn(name)('tiers')} noun="Tier">
      {(row) => (
        <>
          <Field name={row('over')} label="Purchases over (₹)" kind="amount" />
          <Field name={row('percent')} label="Earn (%)" kind="number" hint="Up to the next tier" />
        </>
      )}
    </Rows>
  </>
);

/** A form always has a list of tiers, while the service takes none that is empty. */
export const withoutEmptyTiers = <Body extends { accrual?: Accrual | null }>(body: Body): Body =>
  body.accrual?.tiers.length ? body : { ...body, accrual: null };

/** A dry run, and what was typed when it was made. */
interface Checked {
  typed: Values;
  answer: AnswerOf<Revise>;
}

function NextStep({ checked }: { checked: Checked | null }): VNode {
  const typed = useWatch<Values>();
  const meta = checked && isSame(checked.typed, typed) ? checked.answer.meta : null;
  return (
    <>
      {meta && (
        <div role="status">
          <p>Nothing is saved yet. These tiers change the earnings of {counted(meta.changed, 'dealer')}.</p>
          <Warnings of={meta.warnings} />
          <DealerChanges changes={meta.changes} dealers={meta.changed} />
        </div>
      )}
      <div class="buttons">
        <Submit look="primary" intent={meta ? 'confirm' : 'save'}>
          {meta ? 'Save with these changes' : 'Save the programme'}
        </Submit>
      </div>
    </>
  );
}

export function RevisionForm({
  programme,
  children,
}: {
  programme: Programme;
  children: (field: Namer<BodyOf<Revise>>) => ComponentChildren;
}): VNode {
  const { programmeCode, accrual } = programme;
  const to = route('PUT /programmes/:programmeCode', { programmeCode });
  const [checked, setChecked] = useState<Checked | null>(null);

  async function submit({ body: given, values, intent }: Submission<BodyOf<Revise>>): Promise<string> {
    const [body, typed] = [withoutEmptyTiers(given), structuredClone(values())];
    let preview = intent === 'confirm' ? checked?.answer : undefined;
    if (!preview && accrual && !isSame(accrual, body.accrual)) {
      const headers = { 'content-type': 'application/json', 'if-match': programme.etag };
      preview = await call(narrowed(to, { dryRun: true }), { body: JSON.stringify(body), headers });
      if (preview.meta.changed > 0) {
        setChecked({ typed, answer: preview });
        screenChanged();
        throw new Unconfirmed();
      }
    }
    try {
      await send({ to, etag: (preview ?? programme).etag, body });
      return 'The programme is saved';
    } catch (failure) {
      if (asApiError(failure).isRefusal) setChecked(null);
      throw failure;
    }
  }
  return (
    <Form
      draft={`programme ${programmeCode}`}
      editing={{ ...programme, accrual: accrual ?? { tiers: [] } }}
      submit={submit}
    >
      {(field) => (
        <>
          {children(field)}
          <NextStep checked={checked} />
        </>
      )}
    </Form>
  );
}

import type { ComponentChildren, VNode } from 'preact';
import { useState } from 'preact/hooks';
import { useWatch } from 'react-hook-form';
import { asApiError, call } from '../api/client.ts';
import { narrowed, type Address, type AnswerOf, type BodyOf, type RouteName } from '../api/routes.ts';
import { send } from '../api/send.ts';
import { screenChanged } from '../hooks/seen.ts';
import type { Look } from '../parts/dialog.tsx';
import { Form, Submit, Unconfirmed, type FormProps, type Submission } from './form.tsx';
import { isSame, type Values } from './merge.ts';
import type { Namer } from './names.ts';

interface Sending<Answer> {
  /** The text of the button that sends the command, once its preview is on screen. */
  label: string;
  look?: Look;
  preview: (answer: Answer) => ComponentChildren;
  /** Gives false if the preview leaves nothing to send. */
  maySend?: (answer: Answer) => boolean;
}

interface Props<Name extends RouteName>
  extends Pick<FormProps<BodyOf<Name>>, 'draft' | 'initial'>, Sending<NoInfer<AnswerOf<Name>>> {
  /** A command that takes `dryRun`, and whose dry run has an `ETag` that stands for its changes. */
  to: Address<Name>;
  done: string;
  children: (field: Namer<NoInfer<BodyOf<Name>>>) => ComponentChildren;
}

/** A dry run, and what was typed when it was made. */
interface Checked<Answer> {
  typed: Values;
  answer: Answer;
}

function NextStep<Answer>({
  checked,
  label,
  look = 'primary',
  preview,
  maySend = () => true,
}: Sending<Answer> & { checked: Checked<Answer> | null }): VNode {
  const typed = useWatch<Values>();
  const current = checked && isSame(checked.typed, typed) ? checked : null;
  return (
    <>
      {current && preview(current.answer)}
      <div class="buttons">
        {current && maySend(current.answer) ? (
          <Submit look={look} intent="send">
            {label}
          </Submit>
        ) : (
          <Submit look="primary">Show what changes</Submit>
        )}
      </div>
    </>
  );
}

/** A form that sends its command only as a preview has shown it. After a refusal it shows a fresh preview. */
export function PreviewedForm<Name extends RouteName>({
  to,
  done,
  draft,
  initial,
  children,
  ...sending
}: Props<Name>): VNode {
  const [checked, setChecked] = useState<Checked<AnswerOf<Name>> | null>(null);

  async function submit({ body, values, intent }: Submission<BodyOf<Name>>): Promise<string> {
    const typed = structuredClone(values());
    async function check(): Promise<void> {
      setChecked(null);
      const content = { body: JSON.stringify(body), headers: { 'content-type': 'application/json' } };
      setChecked({ typed, answer: await call(narrowed(to, { dryRun: true }), content) });
      screenChanged();
    }
    if (intent !== 'send' || !checked || !isSame(checked.typed, typed)) {
      await check();
      throw new Unconfirmed();
    }
    try {
      await send({ to, etag: checked.answer.etag, body });
      return done;
    } catch (failure) {
      if (asApiError(failure).isRefusal) await check();
      throw failure;
    }
  }
  return (
    <Form<BodyOf<Name>> draft={draft} initial={initial} submit={submit}>
      {(field) => (
        <>
          {children(field)}
          <NextStep<AnswerOf<Name>> checked={checked} {...sending} />
        </>
      )}
    </Form>
  );
}

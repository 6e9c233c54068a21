import type { VNode } from 'preact';
import type { AnswerOf, BodyOf, RouteName } from '../api/routes.ts';
import { send, type Command } from '../api/send.ts';
import { Opener, type Look } from '../parts/dialog.tsx';
import { Form, type FormProps, type Submission } from './form.tsx';

interface Props<Name extends RouteName, Typed>
  extends Omit<FormProps<Typed>, 'submit'>, Pick<Command<Name>, 'to' | 'etag'> {
  /** The message that is shown once the command has succeeded. */
  done: string | ((answer: NoInfer<AnswerOf<Name>>) => string);
  /** The part of the body that is not typed. */
  fixed?: NoInfer<BodyOf<Name> extends infer Body extends object ? Partial<Body> : never>;
  /** Is needed only where the fields are not the body as they stand. */
  bodyOf?: (typed: Typed) => NoInfer<BodyOf<Name>>;
  /** Gives what the user must read and accept before the command is sent. */
  cautionsOf?: (typed: NoInfer<Typed>) => (string | false | null | undefined)[];
  onDone?: (answer: NoInfer<AnswerOf<Name>>) => void;
}

/** A form whose fields are the body of one command. */
export function CommandForm<Name extends RouteName, Typed = BodyOf<Name>>({
  to,
  etag,
  done,
  fixed,
  bodyOf = (typed) => typed,
  cautionsOf = () => [],
  onDone,
  ...form
}: Props<Name, Typed>): VNode {
  async function submit({ body, confirm }: Submission<Typed>): Promise<string> {
    confirm(cautionsOf(body));
    const answer = await send({ to, etag, body: Object.assign({}, bodyOf(body), fixed) });
    onDone?.(answer);
    return typeof done === 'string' ? done : done(answer);
  }
  return <Form {...form} submit={submit} />;
}

/** A button that asks in a dialog before it sends its command. */
export function CommandButton<Name extends RouteName, Typed = BodyOf<Name>>({
  opener,
  title,
  look,
  ...form
}: Props<Name, Typed> & { opener: string; title?: string; look?: Look }): VNode {
  return (
    <Opener label={opener} title={title} look={look}>
      <CommandForm<Name, Typed> label={opener} {...form} />
    </Opener>
  );
}

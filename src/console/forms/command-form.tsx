import type { VNode } from 'preact';
import type { Answer, Command } from '../api/client.ts';
import { Opener, type Look } from '../parts/dialog.tsx';
import { Form, type FormProps, type Submission, type Values } from './form.tsx';

export interface CommandFormProps<T> extends Omit<FormProps, 'submit'>, Omit<Command, 'body'> {
  /** The message that is shown once the command has succeeded. */
  done: string;
  bodyOf?: (body: Values) => object | undefined;
  onDone?: (answer: Answer<T>) => void;
}

/** A form whose fields are the body of one command. */
export function CommandForm<T>({
  method,
  path,
  etag,
  done,
  bodyOf = (body) => body,
  onDone,
  ...form
}: CommandFormProps<T>): VNode {
  async function submit({ body, send }: Submission): Promise<string> {
    const answer = await send<T>({
      method,
      path,
      etag,
      body: method === 'DELETE' ? undefined : bodyOf(body),
    });
    onDone?.(answer);
    return done;
  }
  return <Form {...form} submit={submit} />;
}

/** A button that asks in a dialog before it sends its command. */
export function CommandButton<T>({
  opener,
  title,
  look,
  ...form
}: CommandFormProps<T> & { opener: string; title?: string; look?: Look }): VNode {
  return (
    <Opener label={opener} title={title} look={look}>
      <CommandForm label={opener} {...form} />
    </Opener>
  );
}

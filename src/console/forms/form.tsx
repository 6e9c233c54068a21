import { createContext, type ComponentChildren, type VNode } from 'preact';
import { useContext, useEffect, useRef, useState } from 'preact/hooks';
import { FormProvider, get, set, useForm } from 'react-hook-form';
import { ApiError, asApiError, newKey, send, type Answer, type Command } from '../api/client.ts';
import { refreshAll } from '../api/queries.ts';
import { useStored } from '../hooks/stored.ts';
import { announce } from '../parts/announcements.tsx';
import { CloseDialog } from '../parts/dialog.tsx';

/** Values are nested as the API nests them, so a field's name is also the path that a refusal names. */
export type Values = Record<string, unknown>;

/** How a field that is on screen turns what was typed into what the API takes. */
export interface Conversion {
  name: string;
  convert: (typed: unknown) => unknown;
}

export const FormScope = createContext<{ conversions: Set<Conversion>; error: ApiError | null }>({
  conversions: new Set(),
  error: null,
});

export interface Submission {
  /** Holds the fields that are on screen, converted. */
  body: Values;
  /** Gives all that is typed, as it is now. */
  values: () => Values;
  /** The `value` of the button that was pressed. */
  intent: string;
  send: <T>(command: Command) => Promise<Answer<T>>;
}

export interface FormProps {
  /** A name under which what is typed is kept in the browser, so that it survives a reload or an expired session. */
  draft?: string;
  initial?: Values;
  /** The text of the submit button. Without it no button is shown, and the children must have their own. */
  label?: string;
  isDanger?: boolean;
  /** Lets Enter submit the form. Set it only where submitting by accident does no harm, as in a search. */
  submitsOnEnter?: boolean;
  /** Does the work, and gives the message that confirms it. Giving null leaves the form open and as it is. */
  submit: (submission: Submission) => Promise<string | null>;
  children?: ComponentChildren;
}

/**
 * `sent` holds the last command with its idempotency key until it is known to have succeeded. Sending the same
 * command again reuses that key, so the server applies it only once.
 */
interface Draft {
  values: Values;
  sent?: { command: string; key: string };
}

/** Makes the error that marks one field. */
export const fieldError = (path: string, message: string): ApiError =>
  new ApiError({ status: 400, detail: message, errors: [{ path, message }] });

/** Enter goes on to the next field, where a browser would submit the form. */
function moveOnEnter(event: KeyboardEvent): void {
  const { target } = event;
  if (
    event.key !== 'Enter' ||
    event.defaultPrevented ||
    event.ctrlKey ||
    event.metaKey ||
    !(target instanceof HTMLInputElement) ||
    target.type === 'file'
  )
    return;
  event.preventDefault();
  const fields = [
    ...(target.form?.querySelectorAll<HTMLElement>('input:not([type=file]), select, textarea') ?? []),
  ].filter((field) => field.checkVisibility());
  fields[fields.indexOf(target) + 1]?.focus();
}

export function Form({
  draft,
  initial = {},
  label,
  isDanger,
  submitsOnEnter,
  submit,
  children,
}: FormProps): VNode {
  const stored = useStored<Draft>('draft', draft ?? null);
  const [kept] = useState(stored.get);
  const form = useForm<Values>({ defaultValues: kept?.values ?? initial, mode: 'onTouched' });
  const [error, setError] = useState<ApiError | null>(null);
  const [conversions] = useState(() => new Set<Conversion>());
  const state = useRef({ sent: kept?.sent, isBusy: false }).current;
  const element = useRef<HTMLFormElement>(null);
  const closeDialog = useContext(CloseDialog);
  const keep = (): void => stored.set({ values: form.getValues(), sent: state.sent });

  useEffect(() => form.watch((_values, { name }) => name !== undefined && keep()).unsubscribe, []);
  useEffect(() => element.current?.querySelector<HTMLElement>('[aria-invalid=true]')?.focus(), [error]);

  async function sendOnce<T>(command: Command): Promise<Answer<T>> {
    if (command.body instanceof FormData) return send<T>(command);
    const text = JSON.stringify([command.path, command.body]);
    if (state.sent?.command !== text) state.sent = { command: text, key: newKey() };
    keep();
    return send<T>(command, state.sent.key);
  }

  async function attempt(intent: string): Promise<void> {
    const body = {};
    for (const { name, convert } of conversions) set(body, name, convert(get(form.getValues(), name)));
    setError(null);
    try {
      const done = await submit({
        body,
        intent,
        values: form.getValues,
        send: async <T,>(command: Command) => {
          const answer = await sendOnce<T>(command);
          for (const warning of answer.meta?.warnings ?? []) announce(warning, 'warn');
          return answer;
        },
      });
      if (done === null) return;
      state.sent = undefined;
      if (draft !== undefined) form.reset(initial);
      stored.set(null);
      closeDialog?.();
      if (done) announce(done);
      await refreshAll();
    } catch (failure) {
      const refusal = asApiError(failure);
      const isOutdated = refusal.status === 412;
      setError(
        isOutdated
          ? new ApiError({
              status: 412,
              detail: 'Someone changed this while you had it open, so nothing was sent. Look at it again.',
            })
          : refusal,
      );
      if (isOutdated) await refreshAll();
    }
  }

  function onSubmit(event: SubmitEvent): void {
    event.preventDefault();
    if (state.isBusy) return;
    state.isBusy = true;
    void form
      .handleSubmit(() => attempt((event.submitter as HTMLButtonElement | null)?.value ?? ''))()
      .finally(() => (state.isBusy = false));
  }

  const isBesideFields =
    error?.fields.length &&
    error.fields.every(({ path }) => [...conversions].some(({ name }) => name === path));
  return (
    <FormProvider {...form}>
      <FormScope.Provider value={{ conversions, error }}>
        <form
          ref={element}
          noValidate
          aria-busy={form.formState.isSubmitting}
          onSubmit={onSubmit}
          onKeyDown={submitsOnEnter ? undefined : moveOnEnter}
        >
          {children}
          {error && (
            <p class="notice bad" role="alert">
              {isBesideFields ? 'Please correct what is marked.' : error.message}
            </p>
          )}
          {label && (
            <div class="buttons">
              <button class={isDanger ? 'danger' : 'primary'}>{label}</button>
            </div>
          )}
        </form>
      </FormScope.Provider>
    </FormProvider>
  );
}

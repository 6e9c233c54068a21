import type { ComponentChildren, VNode } from 'preact';
import { useContext, useEffect, useRef, useState } from 'preact/hooks';
import { FormProvider, get, set } from 'react-hook-form';
import { ApiError, asApiError } from '../api/client.ts';
import { UnsentError, uploads } from '../api/uploads.ts';
import { describeFields } from '../format.ts';
import { useAttempt } from '../hooks/attempt.ts';
import { isSettling } from '../hooks/seen.ts';
import { InDialog, type Look } from '../parts/dialog.tsx';
import { Alert } from '../parts/notices.tsx';
import { useDraft, type Beginning } from './draft.tsx';
import type { Values } from './merge.ts';
import { namesIn, type Name, type Namer } from './names.ts';
import { FormScope, placeErrors, type Place } from './places.ts';

export interface Submission<Body> {
  /** Holds the fields that are on screen, converted. */
  body: Body;
  /** Gives all that is typed, as it is now. */
  values: () => Values;
  /** The `intent` of the button that was pressed. */
  intent: string;
  /** Stops the sending if there are cautions that the user has not yet read and accepted. */
  confirm: (cautions: (string | false | null | undefined)[]) => void;
}

type Filled<Body> = Partial<Record<keyof Body, unknown>>;

export interface FormProps<Body> extends Pick<Beginning, 'draft' | 'onDiscard'> {
  neverKept?: NoInfer<keyof Body & string>;
  /** The list in the command whose entries are made from these fields. An error in an entry marks its field. */
  sentIn?: string;
  initial?: NoInfer<Filled<Body>>;
  /** In place of `initial`: what is stored now, in a form that changes it. */
  editing?: NoInfer<Filled<Body>>;
  /** The text of the submit button. Without it no button is shown, and the children must have a `Submit`. */
  label?: string;
  isDanger?: boolean;
  /** Marks a form that does no harm if it is submitted by accident, such as a search. Enter submits only such a form. */
  isHarmless?: boolean;
  /** Does the work, and gives the message that confirms it. Work that sends no command gives none. */
  submit: (submission: Submission<Body>) => Promise<string | undefined>;
  children?: ComponentChildren | ((field: Namer<NoInfer<Body>>) => ComponentChildren);
}

/** Makes the error that marks one field. */
export const fieldError = (path: Name, message: string): ApiError =>
  new ApiError({ status: 400, detail: message, errors: [{ path, message }] });

/** Ends a submission that has only shown its user something to read first. The form stays as it is. */
export class Unconfirmed extends Error {}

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

/** Brings the first marked field or row into view. */
function showFirstProblem(form: HTMLElement | null): void {
  const first = form?.querySelector<HTMLElement>('[aria-invalid=true], .problem');
  first?.closest('details')?.setAttribute('open', '');
  first?.focus({ preventScroll: true });
  first?.scrollIntoView({ block: 'center' });
}

/** The intent is never undefined, because Preact would then leave an earlier one in a button that it uses again. */
export const Submit = ({
  intent = '',
  look,
  children,
}: {
  intent?: string;
  look?: Look;
  children: ComponentChildren;
}): VNode => (
  <button class={look} value={intent} aria-disabled={isSettling.use()}>
    {children}
  </button>
);

export function Form<Body>({
  draft,
  onDiscard,
  neverKept,
  sentIn,
  initial,
  editing,
  label,
  isDanger,
  isHarmless,
  submit,
  children,
}: FormProps<Body>): VNode {
  const [places] = useState(() => new Set<Place>());
  const labelOf = (field: string): string | undefined =>
    [...places].find(({ name }) => name === field || name.startsWith(`${field}.`))?.label;
  const { form, notices, sent } = useDraft(
    { draft, onDiscard, neverKept, initial: editing ?? initial ?? {}, isEdit: editing !== undefined },
    labelOf,
  );
  const { isBusy, failure, attempt } = useAttempt();
  const [{ problems, unplaced }, setErrors] = useState(() => placeErrors(places, []));
  const [asked, ask] = useState<{ intent: string; cautions: string[] } | null>(null);
  const element = useRef<HTMLFormElement>(null);
  const dialog = useContext(InDialog);
  const isMarked = problems.size > 0 || Object.keys(form.formState.errors).length > 0;
  useEffect(() => showFirstProblem(element.current), [failure, form.formState.submitCount]);

  async function work(pressed: string): Promise<string | undefined> {
    const accepted = pressed === 'anyway' ? asked : null;
    const intent = accepted?.intent ?? pressed;
    function confirm(given: (string | false | null | undefined)[]): void {
      const cautions = given.filter((caution) => typeof caution === 'string');
      if (cautions.every((caution) => accepted?.cautions.includes(caution))) return;
      ask({ intent, cautions });
      throw new Unconfirmed();
    }
    const body = {};
    for (const { name, convert } of places)
      if (convert) set(body, name, convert(get(form.getValues(), name)));
    ask(null);
    setErrors(placeErrors(places, []));
    try {
      const done = await submit({ body: body as Body, intent, values: form.getValues, confirm });
      sent();
      dialog?.close();
      return done;
    } catch (error) {
      if (error instanceof Unconfirmed) return undefined;
      const { status, fields } = asApiError(error);
      const inForm = (path: string): string =>
        sentIn ? path.replace(new RegExp(`^${sentIn}\\.\\d+\\.`), '') : path;
      setErrors(
        placeErrors(
          places,
          fields.map(({ path, message }) => ({ path: inForm(path), message })),
        ),
      );
      if (status === 412) dialog?.showLatest();
      throw error;
    }
  }

  function onSubmit(event: SubmitEvent): void {
    event.preventDefault();
    const pressed = (event.submitter as HTMLButtonElement | null)?.value ?? '';
    if (isHarmless || !isSettling.get()) void form.handleSubmit(() => attempt(() => work(pressed)))();
  }

  const clear = (place: Place): void =>
    setErrors({ unplaced, problems: new Map([...problems].filter(([other]) => other !== place)) });
  const files = uploads.use();
  const isMended =
    failure instanceof UnsentError &&
    !files.some(({ uploadId, file }) => uploadId === failure.uploadId && file);
  const general = failure && (failure.fields.length === 0 ? failure.message : describeFields(unplaced));
  return (
    <FormProvider {...form}>
      <FormScope.Provider value={{ places, problems, clear }}>
        <form
          ref={element}
          noValidate
          aria-busy={isBusy}
          onSubmit={onSubmit}
          onKeyDown={isHarmless ? undefined : moveOnEnter}
        >
          {notices}
          {typeof children === 'function'
            ? (children as (field: Namer<Body>) => ComponentChildren)(namesIn())
            : children}
          {general && !isMended && <Alert>{general}</Alert>}
          {isMarked && form.formState.submitCount > 0 && (
            <p class="notice bad" role="alert">
              Nothing was sent. Please correct what is marked.
            </p>
          )}
          {asked && (
            <Alert tone="warn">
              <ul data-panel>
                {asked.cautions.map((caution) => (
                  <li key={caution}>{caution}</li>
                ))}
              </ul>
              Nothing is sent yet. <Submit intent="anyway">Go on anyway</Submit>
            </Alert>
          )}
          {label && (
            <div class="buttons">
              {isHarmless ? (
                <button class="primary">{label}</button>
              ) : (
                <Submit look={isDanger ? 'danger' : 'primary'}>{label}</Submit>
              )}
            </div>
          )}
        </form>
      </FormScope.Provider>
    </FormProvider>
  );
}

import { createContext, type ComponentChildren, type VNode } from 'preact';
import { useContext, useEffect, useId, useRef } from 'preact/hooks';
import { removeRow, rowsOf, type FormState } from '../hooks/form.ts';

const Current = createContext<FormState | null>(null);

export function useCurrentForm(): FormState {
  const form = useContext(Current);
  if (!form) throw new Error('A field needs a form around it');
  return form;
}

interface FormProps {
  form: FormState;
  label: string;
  submit: () => Promise<unknown>;
  isDanger?: boolean;
  /** Shown beside the button. */
  extra?: ComponentChildren;
  children?: ComponentChildren;
}

export function Form({ form, label, submit, isDanger, extra, children }: FormProps): VNode {
  const element = useRef<HTMLFormElement>(null);
  const { error, isBusy } = form;
  useEffect(() => element.current?.querySelector<HTMLElement>('[aria-invalid=true]')?.focus(), [error]);
  const isBesideFields =
    error?.fields.length &&
    error.fields.every(({ path }) =>
      element.current?.querySelector(`[name="${CSS.escape(path)}"],[name^="${CSS.escape(path)}."]`),
    );
  const onSubmit = (event: Event): void => {
    event.preventDefault();
    if (!isBusy) void form.attempt(submit);
  };
  return (
    <Current.Provider value={form}>
      <form ref={element} noValidate aria-label={label} onSubmit={onSubmit}>
        {children}
        {error && (
          <p class="notice bad" role="alert">
            {isBesideFields ? 'Please correct what is marked.' : error.message}
          </p>
        )}
        <div class="buttons">
          <button class={isDanger ? 'danger' : 'primary'} aria-busy={isBusy}>
            {label}
          </button>
          {extra}
        </div>
      </form>
    </Current.Provider>
  );
}

export interface FieldProps {
  name: string;
  label: string;
  kind?: 'text' | 'long' | 'amount' | 'date' | 'check';
  /** Makes the field a choice among these pairs of value and label. */
  options?: [value: string, label: string][];
  suggestions?: [value: string, label: string][];
  hint?: string;
}

const sentence = (message: string): string =>
  /^\S+@/.test(message) ? message : message.charAt(0).toUpperCase() + message.slice(1);

export function Field({ name, label, kind = 'text', options, suggestions, hint }: FieldProps): VNode {
  const form = useCurrentForm();
  const id = useId();
  const problem = form.error?.fields.find(({ path }) => path === name)?.message;
  const note =
    problem === undefined ? hint : sentence(problem.replace('is not allowed to be empty', 'is required'));
  const shared = {
    id,
    name,
    'aria-invalid': problem !== undefined,
    'aria-describedby': note && `${id}-note`,
  };
  const typed = {
    ...shared,
    value: form.get(name),
    onInput: (event: Event): void => form.set({ [name]: (event.target as HTMLInputElement).value }),
  };

  function control(): VNode {
    if (options)
      return (
        <select {...typed}>
          {options.map(([value, text]) => (
            <option key={value} value={value}>
              {text}
            </option>
          ))}
        </select>
      );
    if (kind === 'long') return <textarea {...typed} rows={3} />;
    if (kind === 'date') return <input {...typed} type="date" />;
    if (kind === 'check')
      return (
        <input
          {...shared}
          type="checkbox"
          checked={form.get(name) !== ''}
          onChange={(event) => form.set({ [name]: event.currentTarget.checked ? 'true' : '' })}
        />
      );
    return suggestions ? (
      <input {...typed} type="text" autocomplete="off" list={`${id}-list`} />
    ) : (
      <input {...typed} type="text" autocomplete="off" inputMode={kind === 'amount' ? 'decimal' : 'text'} />
    );
  }
  return (
    <div class={`field ${kind}`}>
      <label for={id}>{label}</label>
      {control()}
      {suggestions && (
        <datalist id={`${id}-list`}>
          {suggestions.map(([value, text]) => (
            <option key={value} value={value} label={text} />
          ))}
        </datalist>
      )}
      {note && (
        <small id={`${id}-note`} class={problem ? 'fault' : ''}>
          {note}
        </small>
      )}
    </div>
  );
}

/** A list whose rows can be added and removed. */
export function Rows({
  list,
  noun,
  children,
}: {
  list: string;
  noun: string;
  children: (row: string) => ComponentChildren;
}): VNode {
  const form = useCurrentForm();
  const rows = rowsOf(form, list);
  return (
    <>
      {rows.map((row, index) => (
        <fieldset key={row}>
          <legend>
            {noun} {index + 1}
          </legend>
          <div class="fields">{children(row)}</div>
          {form.error?.fields.map(
            ({ path, message }) =>
              path === row && (
                <small key={message} class="fault">
                  {sentence(message)}
                </small>
              ),
          )}
          {rows.length > 1 && (
            <button type="button" class="quiet" onClick={() => removeRow(form, list, index)}>
              Remove {noun.toLowerCase()} {index + 1}
            </button>
          )}
        </fieldset>
      ))}
      <p>
        <button type="button" onClick={() => form.set({ [list]: String(rows.length + 1) })}>
          Add {noun.toLowerCase()}
        </button>
      </p>
    </>
  );
}

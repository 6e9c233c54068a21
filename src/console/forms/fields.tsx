import type { ComponentChildren, VNode } from 'preact';
import { useContext, useId, useLayoutEffect } from 'preact/hooks';
import { useController, useFieldArray, useWatch } from 'react-hook-form';
import { words } from '../format.ts';
import { amountIn, numberIn } from '../typed.ts';
import { FormScope, type Values } from './form.tsx';

export type Options = (string | [value: string, label: string])[];

export interface FieldProps {
  name: string;
  label: string;
  /** A `list` takes values with commas or new lines between them. */
  kind?: 'text' | 'long' | 'amount' | 'number' | 'date' | 'time' | 'email' | 'list' | 'check';
  options?: Options;
  suggestions?: string[];
  hint?: string;
  /** If true, an empty field is sent as null, which removes the stored value. If not, an empty field is not sent. */
  isClearable?: boolean;
  /** Shows the label as a placeholder inside the field, to save room in a compact row. */
  isBare?: boolean;
}

const textOf = (value: unknown): string =>
  Array.isArray(value)
    ? value.join(', ')
    : typeof value === 'string' || typeof value === 'number'
      ? String(value)
      : '';

function converted(typed: unknown, { kind, isClearable }: FieldProps): unknown {
  const text = textOf(typed).trim();
  if (kind === 'check') return Boolean(typed);
  if (text === '') return isClearable ? null : undefined;
  if (kind === 'list') return text.split(/\s*[,\n]\s*/).filter(Boolean);
  if (kind === 'number') return numberIn(text) ?? text;
  return kind === 'amount' ? (amountIn(text) ?? text) : text;
}

const sentence = (message: string): string =>
  /^\S+@/.test(message)
    ? message
    : message.charAt(0).toUpperCase() + message.slice(1).replace('s not allowed to be empty', 's required');

interface BoundField {
  id: string;
  value: unknown;
  text: string;
  change: (value: unknown) => void;
  /** The attributes that every control needs. */
  control: {
    id: string;
    name: string;
    'aria-invalid': boolean;
    'aria-describedby'?: string;
    ref: (element: unknown) => void;
    onBlur: () => void;
  };
  note: VNode | null;
}

/** Ties a control to the form around it. */
export function useBoundField(props: FieldProps): BoundField {
  const { name, kind, hint, isClearable } = props;
  const { conversions, error } = useContext(FormScope);
  const id = useId();
  const validate = (typed: unknown): string | true =>
    kind !== 'amount' ||
    textOf(typed).trim() === '' ||
    amountIn(textOf(typed)) !== null ||
    'Type an amount, such as 5,000, 12k or 2.5 lakh';
  const { field, fieldState } = useController<Values>({ name, rules: { validate } });
  useLayoutEffect(() => {
    const conversion = { name, convert: (typed: unknown) => converted(typed, props) };
    conversions.add(conversion);
    return () => void conversions.delete(conversion);
  }, [name, kind, isClearable]);
  const problem = fieldState.error?.message ?? error?.fields.find(({ path }) => path === name)?.message;
  const note = problem === undefined ? hint : sentence(problem);
  return {
    id,
    value: field.value,
    text: textOf(field.value),
    change: field.onChange,
    control: {
      id,
      name,
      'aria-invalid': problem !== undefined,
      'aria-describedby': note && `${id}-note`,
      ref: field.ref,
      onBlur: field.onBlur,
    },
    note: note ? (
      <small id={`${id}-note`} class={problem ? 'fault' : ''}>
        {note}
      </small>
    ) : null,
  };
}

export const pairOf = (option: Options[number]): [string, string] =>
  typeof option === 'string' ? [option, words(option)] : option;

export function Field(props: FieldProps): VNode {
  const { label, kind = 'text', options, suggestions, isBare } = props;
  const { id, value, text, change, control, note } = useBoundField(props);
  const typed = {
    ...control,
    value: text,
    onInput: (event: Event): void => change((event.target as HTMLInputElement).value),
  };

  function input(): VNode {
    if (options)
      return (
        <select {...typed}>
          {options.map(pairOf).map(([key, name]) => (
            <option key={key} value={key}>
              {name}
            </option>
          ))}
        </select>
      );
    if (kind === 'long') return <textarea {...typed} rows={2} />;
    if (kind === 'check')
      return (
        <input
          {...control}
          type="checkbox"
          checked={Boolean(value)}
          onChange={(event) => change(event.currentTarget.checked)}
        />
      );
    if (kind === 'date') return <input {...typed} type="date" />;
    if (kind === 'time') return <input {...typed} type="time" />;
    if (kind === 'email') return <input {...typed} type="email" autocomplete="email" />;
    const plain = { ...typed, placeholder: isBare ? label : undefined, autocomplete: 'off' };
    return suggestions ? (
      <input {...plain} type="text" list={`${id}-list`} />
    ) : (
      <input {...plain} type="text" inputMode={kind === 'amount' || kind === 'number' ? 'decimal' : 'text'} />
    );
  }

  return (
    <div class={`field ${kind}`}>
      <label for={id} class={isBare ? 'unseen' : ''}>
        {label}
      </label>
      {input()}
      {suggestions && (
        <datalist id={`${id}-list`}>
          {suggestions.map((suggestion) => (
            <option key={suggestion} value={suggestion} />
          ))}
        </datalist>
      )}
      {note}
    </div>
  );
}

/** Gives what is typed in a field of the form around it. */
export const useTyped = (name: string): string => textOf(useWatch<Values>({ name }));

export function Checks({ name, label, options }: { name: string; label: string; options: Options }): VNode {
  const { text, change, note } = useBoundField({ name, label, kind: 'list' });
  const chosen = text.split(', ').filter(Boolean);
  const toggle = (key: string): void =>
    change(chosen.includes(key) ? chosen.filter((other) => other !== key) : [...chosen, key]);
  return (
    <fieldset>
      <legend>{label}</legend>
      <div class="checks">
        {options.map(pairOf).map(([key, words]) => (
          <label key={key}>
            <input type="checkbox" checked={chosen.includes(key)} onChange={() => toggle(key)} /> {words}
          </label>
        ))}
      </div>
      {note}
    </fieldset>
  );
}

/** A list whose rows can be added and removed. `children` gets each row's path. */
export function Rows({
  list,
  noun,
  blank = {},
  children,
}: {
  list: string;
  noun: string;
  blank?: Values;
  children: (row: string) => ComponentChildren;
}): VNode {
  const { fields, append, remove, swap } = useFieldArray<Record<string, Values[]>>({ name: list });
  return (
    <>
      {fields.map(({ id }, index) => (
        <fieldset key={id} class="row">
          <legend>
            {noun} {index + 1}
          </legend>
          <div class="fields">{children(`${list}.${index}`)}</div>
          <div class="buttons">
            <button type="button" class="quiet" onClick={() => remove(index)}>
              Remove
            </button>
            {noun === 'Level' && index > 0 && (
              <button type="button" class="quiet" onClick={() => swap(index - 1, index)}>
                Move up
              </button>
            )}
          </div>
        </fieldset>
      ))}
      <p>
        <button type="button" onClick={() => append({ ...blank })}>
          Add {noun.toLowerCase()}
        </button>
      </p>
    </>
  );
}

export const ReasonField = (): VNode => <Field name="reason" label="Reason" kind="long" />;

export const PriorityField = (): VNode => (
  <Field
    name="priority"
    label="Priority"
    hint="Express counts nights and weekends too"
    options={['STANDARD', 'EXPRESS']}
  />
);

import type { ComponentChildren, VNode } from 'preact';
import { useId } from 'preact/hooks';
import { useController, useFieldArray, useWatch } from 'react-hook-form';
import { amountIn, numberIn } from '../amounts.ts';
import { words } from '../format.ts';
import type { Values } from './merge.ts';
import { namesIn, rowOf, type Having, type Name, type Namer } from './names.ts';
import { usePlaceInForm, type Place } from './places.ts';

export type Options = (string | [value: string, label: string])[];

export interface FieldProps {
  name: Name;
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
  /** Gives what is sent for the text that is typed. */
  sentAs?: (typed: string) => unknown;
  /** Says what is wrong with what is typed, where that is known without asking the service. */
  faultOf?: (typed: string) => string | false;
}

const textOf = (value: unknown): string =>
  Array.isArray(value)
    ? value.join(', ')
    : typeof value === 'string' || typeof value === 'number'
      ? String(value)
      : '';

function converted(typed: unknown, { kind, isClearable, sentAs }: FieldProps): unknown {
  const text = textOf(typed).trim();
  if (kind === 'check') return Boolean(typed);
  if (text === '') return isClearable ? null : undefined;
  if (sentAs) return sentAs(text);
  if (kind === 'list') return text.split(/\s*[,\n]\s*/).filter(Boolean);
  if (kind === 'number') return numberIn(text) ?? text;
  return kind === 'amount' ? (amountIn(text) ?? text) : text;
}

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
  const { name, label, kind, hint, faultOf } = props;
  const id = useId();
  function validate(typed: unknown): string | true {
    const text = textOf(typed).trim();
    if (kind === 'amount' && text !== '' && amountIn(text) === null)
      return 'Type an amount, such as 5,000, 12k or 2.5 lakh';
    const fault = faultOf?.(text) ?? false;
    return fault === false || fault;
  }
  const { field, fieldState } = useController<Values>({ name, rules: { validate } });
  const placed = usePlaceInForm({ name, label, convert: (typed) => converted(typed, props) });
  const problem = fieldState.error?.message ?? placed.problem;
  const note = problem ?? hint;
  return {
    id,
    value: field.value,
    text: textOf(field.value),
    change: (value) => {
      placed.clear();
      field.onChange(value);
    },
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

const pairOf = (option: Options[number]): [string, string] =>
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
          {!options.map(pairOf).some(([key]) => key === text) && (
            <option value={text}>{text ? 'No longer on offer' : 'Choose…'}</option>
          )}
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
export const useTyped = (name: Name): string => textOf(useWatch<Values>({ name }));

export const useIsChecked = (name: Name): boolean => Boolean(useWatch<Values>({ name }));

export function Checks({ name, label, options }: { name: Name; label: string; options: Options }): VNode {
  const { text, change, note, control } = useBoundField({ name, label, kind: 'list' });
  const chosen = text.split(', ').filter(Boolean);
  const toggle = (key: string): void =>
    change(chosen.includes(key) ? chosen.filter((other) => other !== key) : [...chosen, key]);
  return (
    <fieldset class={control['aria-invalid'] ? 'problem' : ''}>
      <legend>{label}</legend>
      <div class="checks">
        {options.map(pairOf).map(([key, caption]) => (
          <label key={key}>
            <input type="checkbox" checked={chosen.includes(key)} onChange={() => toggle(key)} /> {caption}
          </label>
        ))}
      </div>
      {note}
    </fieldset>
  );
}

/** Shows what a refusal said about a group of fields, or about a field of it that is not on screen. */
export function GroupProblem(place: Place & { name: Name }): VNode | null {
  const { problem } = usePlaceInForm(place);
  return problem ? (
    <small class={`problem wide ${place.isList ? 'notice bad' : 'fault'}`} tabIndex={-1}>
      {problem}
    </small>
  ) : null;
}

/** A list whose rows can be added and removed. `children` gets the names of each row's fields. */
export function Rows<Row>({
  list,
  noun,
  blank = {},
  isOrdered,
  children,
}: {
  list: Name<Row[]>;
  noun: string;
  blank?: NoInfer<Partial<Record<keyof Row, unknown>>>;
  isOrdered?: boolean;
  children: (field: Namer<Row>) => ComponentChildren;
}): VNode {
  const { fields, append, remove, swap } = useFieldArray<Record<string, Values[]>>({ name: list });
  return (
    <>
      <GroupProblem
        name={list}
        label={`${noun.replace(/(?<![aeiou])y$/, 'ie')}s`}
        isList
        convert={() => []}
      />
      {fields.map(({ id }, index) => (
        <fieldset key={id} class="row">
          <legend>
            {noun} {index + 1}
          </legend>
          <GroupProblem name={rowOf(list, index)} label={`${noun} ${index + 1}`} />
          <div class="fields">{children(namesIn(rowOf(list, index)))}</div>
          <div class="buttons">
            <button type="button" class="quiet" onClick={() => remove(index)}>
              Remove
            </button>
            {isOrdered && index > 0 && (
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

export const ReasonField = ({ field }: Having<'reason'>): VNode => (
  <Field name={field('reason')} label="Reason" kind="long" />
);

export const PriorityField = ({ field }: Having<'priority'>): VNode => (
  <Field
    name={field('priority')}
    label="Priority"
    hint="Express counts nights and weekends too"
    options={['STANDARD', 'EXPRESS']}
  />
);

// A template can define fields of the company's own, such as a trip's city. A request holds only their values. Their
// labels and types stay in the version of the template that it was opened with, which never changes.
import type { FieldType } from '../../../models/vocabulary.ts';
import { isDay } from '../calendar/days.ts';
import { LIMITS } from '../limits.ts';
import { unique } from '../lists.ts';
import { invalidFields, refuse, type FieldError, type Refusal } from '../refusal.ts';
import { foldCase } from '../text.ts';

export interface FieldDefinition {
  key: string;
  label: string;
  type: FieldType;
  required: boolean;
  /** Only a `CHOICE` has them. */
  choices?: string[];
}

export type FieldValue = string | number | boolean;

/** The values by their keys. A field that is not filled in is absent. */
export type FieldValues = Record<string, FieldValue>;

/** Null empties a field. */
export type GivenFields = Record<string, FieldValue | null>;

/** A key that some version of a template has. Versions may differ in its type. */
export type KnownField = Pick<FieldDefinition, 'key' | 'type'>;

/** A key becomes a name in documents, queries and forms, so it has no `$` or dot, and is none that every object has. */
export const isFieldKey = (key: string): boolean =>
  /^[A-Za-z]\w*$/.test(key) && !(key in Object.prototype) && key !== 'prototype';

const hasRepeats = (texts: string[]): boolean => unique(texts.map(foldCase)).length < texts.length;

export const definitionErrors = (definitions: FieldDefinition[]): FieldError[] =>
  definitions.flatMap(({ key, label, type, choices }, position) => {
    const earlier = definitions.slice(0, position);
    const faults: [part: string, fault: string | false][] = [
      [
        'key',
        earlier.some((other) => foldCase(other.key) === foldCase(key)) && 'is used by an earlier field',
      ],
      [
        'label',
        earlier.some((other) => foldCase(other.label) === foldCase(label)) && 'is used by an earlier field',
      ],
      ['choices', type === 'CHOICE' && !choices && 'must be given for a choice'],
      ['choices', type !== 'CHOICE' && choices !== undefined && 'can be given only for a choice'],
      ['choices', hasRepeats(choices ?? []) && 'must differ in more than letter case'],
    ];
    return faults.flatMap(([part, message]) =>
      message ? [{ path: `fields.${position}.${part}`, message }] : [],
    );
  });

const NEEDS: Record<Exclude<FieldType, 'CHOICE'>, string> = {
  TEXT: 'must be text',
  NUMBER: `must be a number, not text, of at most ${String(LIMITS.fieldNumber).length} digits`,
  DATE: 'must be a day from 1970 on, such as 2026-04-01',
  BOOLEAN: 'must be true or false',
};

const needOf = ({ type, choices = [] }: Pick<FieldDefinition, 'type' | 'choices'>): string =>
  type === 'CHOICE' ? `must be one of ${choices.map((choice) => `“${choice}”`).join(', ')}` : NEEDS[type];

/** Gives the value as it is stored, or null if it does not fit the field. A choice matches in any letter case. */
function storedValue(
  { type, choices }: Pick<FieldDefinition, 'type' | 'choices'>,
  value: FieldValue,
): FieldValue | null {
  if (typeof value === 'boolean') return type === 'BOOLEAN' ? value : null;
  if (typeof value === 'number')
    return type === 'NUMBER' && Math.abs(value) <= LIMITS.fieldNumber ? value : null;
  if (type === 'CHOICE') return choices?.find((choice) => foldCase(choice) === foldCase(value)) ?? null;
  return type === 'TEXT' || (type === 'DATE' && isDay(value)) ? value : null;
}

function unknownField(path: string, known: KnownField[]): FieldError {
  const keys = unique(known.map(({ key }) => key));
  const advice =
    keys.length > 0 ? `The known ones are: ${keys.join(', ')}` : 'A template must define it first';
  return { path, message: `is not a known field. ${advice}` };
}

/** Gives `stored` with the given values in it, in the template's order. It refuses any that is unknown or unfit. */
export function withGivenFields(
  definitions: FieldDefinition[],
  stored: FieldValues,
  given: GivenFields,
): FieldValues {
  const errors = Object.keys(given)
    .filter((name) => !definitions.some(({ key }) => key === name))
    .map((name) => unknownField(`fields.${name}`, definitions));
  const wanted = { ...stored, ...given };
  const values: FieldValues = {};
  for (const definition of definitions) {
    const value = wanted[definition.key] ?? null;
    if (value === null) continue;
    const fitting = storedValue(definition, value);
    if (fitting === null) errors.push({ path: `fields.${definition.key}`, message: needOf(definition) });
    else values[definition.key] = fitting;
  }
  return errors.length > 0 ? refuse(invalidFields(errors)) : values;
}

/** A draft may lack required fields, so this is asked when a request starts to run. */
export function checkRequiredFields(definitions: FieldDefinition[], values: FieldValues): Refusal | null {
  const errors = definitions
    .filter(({ key, required }) => required && values[key] === undefined)
    .map(({ key, label }) => ({ path: `fields.${key}`, message: `“${label}” must be filled in` }));
  return errors.length > 0 ? invalidFields(errors) : null;
}

/** A form shows a new field by itself, but a client of the API is refused until someone changes it. */
export const newlyRequiredWarnings = (before: FieldDefinition[], after: FieldDefinition[]): string[] =>
  after
    .filter(({ key, required }) => required && !before.some((old) => old.key === key && old.required))
    .map(
      ({ key, label }) =>
        `“${label}” is now required. A system that opens these requests must send fields.${key}.`,
    );

export const changedFieldKeys = (before: FieldValues, after: FieldValues): string[] =>
  Object.keys({ ...before, ...after }).filter((key) => before[key] !== after[key]);

/** A filter holds only text. This gives the value that a text stands for in a field of this type, or null if none. */
function valueInText(type: FieldType, text: string): FieldValue | null {
  if (type === 'CHOICE') return text;
  if (type === 'BOOLEAN')
    return ['true', 'false'].includes(foldCase(text)) ? foldCase(text) === 'true' : null;
  return storedValue({ type }, type === 'NUMBER' ? Number(text) : text);
}

/** A request matches if it has, for each key, one of its values. */
export type WantedFields = [key: string, values: FieldValue[]][];

/** Reads the parameters `field[key]=value`. It refuses a key that is unknown, and a value that no request could have. */
export function wantedFieldsOf(known: KnownField[], given: Record<string, string[]>): WantedFields {
  const errors: FieldError[] = [];
  const wanted = Object.entries(given).map(([name, texts]): WantedFields[number] => {
    const path = `field.${name}`;
    const types = unique(known.filter(({ key }) => key === name).map(({ type }) => type));
    const valuesIn = (text: string): FieldValue[] => types.flatMap((type) => valueInText(type, text) ?? []);
    // The list `3,4` also comes as one text, in case it is free text with a comma. That one need not fit.
    const hasUnfit = texts.some((text) => !text.includes(',') && valuesIn(text).length === 0);
    const values = texts.flatMap(valuesIn);
    const [type] = types;
    if (!type) errors.push(unknownField(path, known));
    else if (hasUnfit || values.length === 0) errors.push({ path, message: needOf({ type }) });
    return [name, values];
  });
  return errors.length > 0 ? refuse(invalidFields(errors)) : wanted;
}

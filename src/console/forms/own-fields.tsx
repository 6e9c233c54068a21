// The fields that a template defines: filling them in, and showing what was filled in.
import type { VNode } from 'preact';
import type { FieldDefinition, Workflow } from '../api/types.ts';
import { day } from '../format.ts';
import { Figures } from '../parts/layout.tsx';
import { Field, type FieldProps, type Options } from './fields.tsx';
import { namesIn, type Having, type Name } from './names.ts';

export const YES_OR_NO: Options = [
  ['true', 'Yes'],
  ['false', 'No'],
];

/** Commas count only where they group digits, so that `1,5` is refused and not read as 15. */
const NUMBER = /^-?(\d+|\d{1,3}(,\d{2,3})*,\d{3})(\.\d+)?$/;

function controlOf({ type, choices = [], required }: FieldDefinition): Partial<FieldProps> {
  const none: Options = required ? [] : [['', 'Not given']];
  if (type === 'CHOICE')
    return { options: [...none, ...choices.map((choice): [string, string] => [choice, choice])] };
  // A box to tick could not tell "no" from no answer.
  if (type === 'BOOLEAN') return { options: [...none, ...YES_OR_NO], sentAs: (typed) => typed === 'true' };
  if (type === 'NUMBER')
    return { sentAs: (typed) => (NUMBER.test(typed) ? Number(typed.replaceAll(',', '')) : typed) };
  return { kind: type === 'DATE' ? 'date' : 'text' };
}

export const nameOfKey = (group: Name, key: string): Name =>
  namesIn(group as Name<Record<string, unknown>>)(key);

export function OwnFields({
  field,
  definitions = [],
}: Having<'fields'> & { definitions?: FieldDefinition[] }): VNode | null {
  return definitions.length === 0 ? null : (
    <div class="fields">
      {definitions.map((definition) => (
        <Field
          key={definition.key}
          name={nameOfKey(field('fields'), definition.key)}
          label={definition.label}
          hint={definition.required ? undefined : 'Optional'}
          isClearable
          {...controlOf(definition)}
        />
      ))}
    </div>
  );
}

/** Gives stored values as a form holds them. */
export const typedFieldsOf = ({ fields }: Workflow): Record<string, string> =>
  Object.fromEntries(Object.entries(fields).map(([key, value]) => [key, String(value)]));

function inWords({ type }: FieldDefinition, value: Workflow['fields'][string] | undefined): string {
  if (value === undefined) return 'Not given';
  if (typeof value === 'boolean') return value ? 'Yes' : 'No';
  return type === 'DATE' ? day(String(value)) : String(value);
}

export function FieldValues({
  definitions,
  workflow,
}: {
  definitions: FieldDefinition[];
  workflow: Workflow;
}): VNode | null {
  const rows = definitions.map((each): [string, string] => [
    each.label,
    inWords(each, workflow.fields[each.key]),
  ]);
  return rows.length === 0 ? null : <Figures of={Object.fromEntries(rows)} />;
}

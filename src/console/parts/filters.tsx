import type { ComponentChildren, VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import { withQuery, type ApiError } from '../api/client.ts';
import { numberIn, words } from '../format.ts';
import { useForm } from '../hooks/form.ts';
import { go, usePlace } from '../hooks/location.ts';
import { Form } from './form.tsx';

export const choices = (any: string, ...values: string[]): [string, string][] => [
  ['', any],
  ...values.map((value): [string, string] => [value, words(value)]),
];

export const STATUSES = ['PENDING', 'PAUSED', 'APPROVED', 'REJECTED', 'CANCELLED'];

/** Fields named like the API's parameters. Their values are kept in the URL, so a view can be shared. */
export function Filters({
  error,
  children,
}: {
  error: ApiError | undefined;
  children: ComponentChildren;
}): VNode {
  const { path, query } = usePlace();
  const form = useForm(null, query);
  const count = Object.keys(query).length;
  const isWide = matchMedia('(width >= 52rem)').matches;
  useEffect(() => form.replace(query), [JSON.stringify(query)]);
  // The API names a range's bound as `utilizedBudget.gt`.
  const marked = error?.fields.length
    ? Object.assign(error, {
        fields: error.fields.map((field) => ({ ...field, path: field.path.replace(/\.(\w+)$/, '[$1]') })),
      })
    : null;
  const cleaned = Object.entries(form.values).map(([name, typed]): [string, string] => [
    name,
    name.includes('[') ? String(numberIn(typed) ?? '') : typed.trim(),
  ]);
  const apply = (): Promise<void> => Promise.resolve(withQuery(path, Object.fromEntries(cleaned))).then(go);
  return (
    <details class="card filters" open={isWide || marked !== null}>
      <summary>Filters{count > 0 && ` (${count})`}</summary>
      <Form
        form={{ ...form, error: marked }}
        label="Apply"
        submit={apply}
        extra={count > 0 && <a href={`#${path}`}>Clear</a>}
      >
        <div class="fields">{children}</div>
      </Form>
    </details>
  );
}

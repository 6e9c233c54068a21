import { keepPreviousData, useQuery } from '@tanstack/preact-query';
import type { ComponentChildren, VNode } from 'preact';
import { useState } from 'preact/hooks';
import { asApiError, newKey, send, uploadOf, type ApiError } from '../api/client.ts';
import { refreshAll } from '../api/queries.ts';
import { counted, fieldName } from '../format.ts';
import { Table } from '../parts/layout.tsx';
import { Act } from '../parts/states.tsx';

type Columns = ApiError['columns'];

export const Warnings = ({ of }: { of: string[] }): VNode => (
  <>
    {of.map((warning) => (
      <p key={warning} class="notice warn">
        {warning}
      </p>
    ))}
  </>
);

export const Problems = ({
  of,
}: {
  of: { row: number | string; column: string; message: string }[];
}): VNode => (
  <Table
    rows={of}
    columns={{
      Problem: ({ message }) => message,
      Row: ({ row }) => String(row),
      Column: ({ column }) => (column === '*' ? '' : column),
    }}
  />
);

function Refusal({ error: { fields, message } }: { error: ApiError }): VNode {
  const problems = fields.flatMap(({ path, message }) => {
    const [, row, column = ''] = /^row (\d+)\.(.*)$/s.exec(path) ?? [];
    return row === undefined ? [] : { row, column, message };
  });
  const cause =
    problems.length > 0
      ? `Correct ${counted(problems.length, 'problem')}, and choose the file again.`
      : (fields[0]?.message ?? message);
  return (
    <>
      <p class="notice bad" role="alert">
        The file cannot be loaded. {cause}
      </p>
      {problems.length > 0 && <Problems of={problems} />}
    </>
  );
}

interface Props<Report> {
  path: string;
  file: File;
  /** The fields that a column can be read as. */
  fields: string[];
  hasDates?: boolean;
  /** Takes the report out of an answer, whether of the dry run or of the load. */
  reportOf: (answer: { data: unknown; meta?: unknown }) => Report;
  mayLoad: (report: Report) => boolean;
  onLoaded: (report: Report) => void;
  /** Is shown while the file is checked. */
  progress?: VNode;
  children: (report: Report) => ComponentChildren;
}

/**
 * Shows what a file would change and which column is which, and loads it once that is confirmed. Give it a `key` that
 * changes with the file.
 */
export function FileCheck<Report extends { columns?: Columns }>(props: Props<Report>): VNode {
  const { file, fields, hasDates, reportOf, mayLoad, onLoaded, progress, children } = props;
  const [choices, setChoices] = useState<Record<string, string>>({});
  const [options, setOptions] = useState<Record<string, string>>({});
  const [{ known, fileKey }] = useState(() => ({ known: new Map<string, string>(), fileKey: newKey() }));
  const query = new URLSearchParams([
    ...Object.entries(options).filter(([, value]) => value),
    ...Object.entries(choices).map((pair) => ['map', pair.join('=')]),
  ]);
  const path = `${props.path}?${query.toString()}`;
  // Every change checks the file again, so only what was just checked can be loaded.
  const check = useQuery({
    queryKey: [path, fileKey],
    queryFn: async () => reportOf(await send({ path: `${path}&dryRun=true`, body: uploadOf(file) })),
    staleTime: 'static',
    gcTime: 0,
    placeholderData: keepPreviousData,
  });
  const error = check.error && asApiError(check.error);
  const report = error ? undefined : check.data;
  const { used = {}, ignored = [] } = (error ?? report)?.columns ?? {};
  for (const [header, field] of Object.entries(used)) known.set(header, field as string);
  for (const header of ignored) known.set(header, '');
  const unconfirmed = [...known].filter(([header, field]) => field && !(header in choices));

  async function load(): Promise<void> {
    onLoaded(reportOf(await send({ path, body: uploadOf(file) })));
    await refreshAll();
  }
  const choose =
    (name: string) =>
    ({ currentTarget }: { currentTarget: HTMLInputElement | HTMLSelectElement }): void => {
      if (currentTarget.value === (options[name] ?? '')) return;
      // Another sheet has other headers.
      if (name === 'sheet') {
        known.clear();
        setChoices({});
      }
      setOptions({ ...options, [name]: currentTarget.value });
    };
  return (
    <>
      {error && <Refusal error={error} />}
      {report && children(report)}
      <p class="buttons">
        {check.isFetching && (progress ?? <progress aria-label="Progress" />)}
        {!check.isFetching && report && mayLoad(report) && (
          <Act look="primary" work={load}>
            Load the file
          </Act>
        )}
      </p>
      <h3>Its columns</h3>
      <fieldset class="fields plain" disabled={check.isFetching}>
        {[...known].map(([header, field]) => (
          <label key={header} class="field">
            {header}
            <select
              aria-label={header}
              value={choices[header] ?? field}
              onChange={({ currentTarget }) => {
                // A field has one column, so an earlier choice of it is given up.
                const { value } = currentTarget;
                const others = Object.entries(choices).filter(
                  ([, chosen]) => chosen !== value || value === 'ignore',
                );
                setChoices({ ...Object.fromEntries(others), [header]: value });
              }}
            >
              <option value="" disabled>
                Not read
              </option>
              <option value="ignore">Leave it out</option>
              {fields.map((name) => (
                <option key={name} value={name}>
                  {fieldName(name)}
                </option>
              ))}
            </select>
          </label>
        ))}
        <label class="field">
          Sheet, if there are several
          <input onBlur={choose('sheet')} />
        </label>
        {hasDates && (
          <label class="field">
            Dates
            <select onChange={choose('dates')}>
              <option value="">As the file shows</option>
              <option value="dmy">Day first</option>
              <option value="mdy">Month first</option>
            </select>
          </label>
        )}
      </fieldset>
      {error?.columns && error.fields[0]?.path === 'file' && !check.isFetching && unconfirmed.length > 0 && (
        <p class="buttons">
          <button
            type="button"
            onClick={() => setChoices({ ...Object.fromEntries(unconfirmed), ...choices })}
          >
            These columns are right
          </button>
        </p>
      )}
    </>
  );
}

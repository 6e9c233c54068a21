import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { fieldName } from '../format.ts';
import type { ColumnUse } from './problems.tsx';

/** What the user has said about how to read a file. `map` gives a field, or `ignore`, for some of its headers. */
export interface Choices {
  map: Record<string, string>;
  sheet?: string;
  dates?: string;
}

interface Props {
  /** How the file was last read. It is missing if the reading did not get that far. */
  columns: ColumnUse | undefined;
  choices: Choices;
  hasDates?: boolean;
  isBusy: boolean;
  onChange: (choices: Choices) => void;
}

/** Shows which column is which, and lets that be corrected. */
export function ColumnChoices({ columns, choices, hasDates, isBusy, onChange }: Props): VNode {
  // The headers stay on screen after a choice that makes the file unreadable, so that the choice can be taken back.
  const [known] = useState(() => ({ headers: new Map<string, string>(), fields: [] as string[] }));
  for (const [header, field] of Object.entries(columns?.used ?? {}))
    known.headers.set(header, field as string);
  for (const header of columns?.ignored ?? []) known.headers.set(header, '');
  known.fields = columns?.fields ?? known.fields;

  function choose(header: string, field: string): void {
    // A field has one column, so an earlier choice of it is given up.
    const others = Object.entries(choices.map).filter(([, chosen]) => chosen !== field || field === 'ignore');
    onChange({ ...choices, map: { ...Object.fromEntries(others), [header]: field } });
  }
  function chooseSheet(sheet: string): void {
    if (sheet === (choices.sheet ?? '')) return;
    known.headers.clear();
    onChange({ ...choices, sheet, map: {} });
  }
  const asShown = Object.fromEntries(
    [...known.headers].map(([header, field]) => [header, field || 'ignore']),
  );
  return (
    <>
      <h2 class="minor">Its columns</h2>
      <fieldset class="fields plain" disabled={isBusy}>
        {[...known.headers].map(([header, field]) => (
          <label key={header} class="field">
            {header}
            <select
              aria-label={header}
              value={choices.map[header] ?? field}
              onChange={({ currentTarget }) => choose(header, currentTarget.value)}
            >
              <option value="" disabled>
                Not read
              </option>
              <option value="ignore">Leave it out</option>
              {[...new Set([...known.fields, field])].filter(Boolean).map((name) => (
                <option key={name} value={name}>
                  {fieldName(name)}
                </option>
              ))}
            </select>
          </label>
        ))}
        <label class="field">
          Sheet, if there are several
          <input
            defaultValue={choices.sheet}
            onBlur={({ currentTarget }) => chooseSheet(currentTarget.value)}
          />
        </label>
        {hasDates && (
          <label class="field">
            Dates
            <select
              value={choices.dates ?? ''}
              onChange={({ currentTarget }) => onChange({ ...choices, dates: currentTarget.value })}
            >
              <option value="">As the file shows</option>
              <option value="dmy">Day first</option>
              <option value="mdy">Month first</option>
            </select>
          </label>
        )}
      </fieldset>
      {columns?.mayConfirm && !isBusy && (
        <p>
          <button type="button" onClick={() => onChange({ ...choices, map: { ...asShown, ...choices.map } })}>
            These columns are right
          </button>
        </p>
      )}
    </>
  );
}

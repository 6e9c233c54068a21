import { useRef, useState } from 'preact/hooks';
import { asApiError, newKey, send, type Answer, type ApiError, type Command } from '../api/client.ts';

/** What was typed, under the path by which the API names each field, such as `expenses.0.amount`. */
export type Values = Record<string, string>;

export interface FormState {
  values: Values;
  get: (name: string) => string;
  /** Null where nothing was typed. */
  given: (name: string) => string | null;
  set: (changes: Values) => void;
  replace: (values: Values) => void;
  error: ApiError | null;
  isBusy: boolean;
  /** Runs a submission. What was typed is dropped only once it has succeeded. */
  attempt: (work: () => Promise<unknown>) => Promise<void>;
  send: <T>(command: Command) => Promise<Answer<T>>;
}

/** With a `draftName`, what is typed also survives a reload, a visit to another page and an expired token. */
export function useForm(draftName: string | null, initial: Values = {}): FormState {
  const storageKey = `draft ${draftName ?? ''}`;
  const [values, setValues] = useState(
    (): Values =>
      (draftName === null
        ? null
        : (JSON.parse(sessionStorage.getItem(storageKey) ?? 'null') as Values | null)) ?? initial,
  );
  const [{ error, isBusy }, setOutcome] = useState({ error: null as ApiError | null, isBusy: false });
  const last = useRef({ command: '', key: '' });

  const change = (edit: (current: Values) => Values): void =>
    setValues((current) => {
      const next = edit(current);
      if (draftName !== null) sessionStorage.setItem(storageKey, JSON.stringify(next));
      return next;
    });

  return {
    values,
    error,
    isBusy,
    get: (name) => values[name] ?? '',
    given: (name) => values[name]?.trim() || null,
    set: (changes) => change((current) => ({ ...current, ...changes })),
    replace: (next) => change(() => next),
    // The same command keeps its key, so pressing again after a lost answer cannot apply it twice.
    send: (command) => {
      const text = JSON.stringify([command.path, command.body]);
      if (last.current.command !== text) last.current = { command: text, key: newKey() };
      return send(command, last.current.key);
    },
    attempt: async (work) => {
      setOutcome({ error: null, isBusy: true });
      try {
        await work();
        last.current.command = '';
        sessionStorage.removeItem(storageKey);
        if (draftName !== null) setValues(initial);
        setOutcome({ error: null, isBusy: false });
      } catch (failure) {
        setOutcome({ error: asApiError(failure), isBusy: false });
      }
    },
  };
}

/** Gives the paths of a list's rows. The number of rows is stored under the list's own path. */
export const rowsOf = (form: FormState, list: string): string[] =>
  Array.from({ length: Number(form.get(list)) }, (_row, index) => `${list}.${index}`);

export function removeRow(form: FormState, list: string, position: number): void {
  const kept = Object.entries(form.values).flatMap(([path, value]): [string, string][] => {
    const [name, index, field] = path.split('.');
    if (name !== list || field === undefined || Number(index) < position) return [[path, value]];
    return Number(index) === position ? [] : [[`${list}.${Number(index) - 1}.${field}`, value]];
  });
  form.replace({ ...Object.fromEntries(kept), [list]: String(rowsOf(form, list).length - 1) });
}

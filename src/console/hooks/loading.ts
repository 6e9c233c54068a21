import { useEffect, useRef, useState } from 'preact/hooks';
import { asApiError, read, withQuery, type Answer, type ApiError } from '../api/client.ts';

export interface Loading<T> {
  value?: T;
  error?: ApiError;
  /** The old value stays on screen meanwhile. */
  reload: () => void;
}

/**
 * Loads when `key` changes. When `version` changes, it loads again and keeps the old value on screen
 * meanwhile.
 */
export function useLoading<T>(key: string, load: () => Promise<T>, version?: unknown): Loading<T> {
  const [state, setState] = useState<{ key?: string; value?: T; error?: ApiError }>({});
  const [round, setRound] = useState(0);
  useEffect(() => {
    let isWanted = true;
    load().then(
      (value) => isWanted && setState({ key, value }),
      (error: unknown) => isWanted && setState({ key, error: asApiError(error) }),
    );
    return () => (isWanted = false);
  }, [key, round, version]);
  return { ...(state.key === key && state), reload: () => setRound((last) => last + 1) };
}

export const useApi = <T>(path: string, version?: unknown): Loading<Answer<T>> =>
  useLoading(path, () => read<T>(path), version);

export interface Pages<T> extends Loading<Answer<T[]>> {
  more: () => Promise<void>;
}

export function usePages<T>(path: string, version?: unknown): Pages<T> {
  const first = useApi<T[]>(path, version);
  const [, redraw] = useState({});
  const longer = useRef(new WeakMap<Answer<T[]>, Answer<T[]>>()).current;
  const value = first.value && (longer.get(first.value) ?? first.value);
  async function more(): Promise<void> {
    if (!first.value || !value) return;
    const next = await read<T[]>(withQuery(path, { cursor: value.page?.nextCursor }));
    longer.set(first.value, { ...next, data: [...value.data, ...next.data] });
    redraw({});
  }
  return { ...first, value, more };
}

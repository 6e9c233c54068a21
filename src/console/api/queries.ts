import { QueryClient, useInfiniteQuery, useQuery } from '@tanstack/preact-query';
import { asApiError, read, withQuery, type Answer } from './client.ts';

/** A page shows what it last read at once, and reads it again meanwhile. */
export const queries = new QueryClient({
  defaultOptions: {
    queries: {
      // A busy service asks to be tried again. Any other failure is shown at once.
      retry: (failures, error) => failures < 3 && asApiError(error).code === 'OVERLOADED',
      networkMode: 'always',
      refetchOnReconnect: true,
      gcTime: 30 * 60_000,
    },
  },
});

/** Any command can change any list, so all that is on screen is read again. */
export const refreshAll = (): Promise<void> => queries.invalidateQueries();

export interface Loading<T> {
  data: T | undefined;
  error: Error | null;
  refetch: () => unknown;
}

/** A null path reads nothing. While `pollMs` gives a number, it reads again after that time. */
export const useApi = <T>(
  path: string | null,
  pollMs?: (answer: Answer<T>) => number | false,
): Loading<Answer<T>> =>
  useQuery({
    queryKey: [path],
    queryFn: () => read<T>(path ?? ''),
    enabled: path !== null,
    refetchInterval: ({ state: { data } }) => (data && pollMs ? pollMs(data) : false),
  });

export interface Pages<T> extends Loading<{ rows: T[]; total?: number }> {
  more: (() => Promise<unknown>) | null;
}

export function usePages<T>(path: string): Pages<T> {
  const { data, error, refetch, hasNextPage, fetchNextPage } = useInfiniteQuery({
    queryKey: [path, 'pages'],
    queryFn: ({ pageParam }) => read<T[]>(withQuery(path, { cursor: pageParam })),
    initialPageParam: '',
    getNextPageParam: ({ page }) => page?.nextCursor,
  });
  return {
    data: data && { rows: data.pages.flatMap((page) => page.data), total: data.pages[0]?.page?.total },
    error,
    refetch,
    more: hasNextPage ? () => fetchNextPage({ throwOnError: true }) : null,
  };
}

export async function readAll<T>(path: string): Promise<T[]> {
  const rows: T[] = [];
  for (let cursor: string | null = ''; cursor !== null;) {
    const { data, page }: Answer<T[]> = await read<T[]>(withQuery(path, { limit: 200, cursor }));
    rows.push(...data);
    cursor = page?.nextCursor ?? null;
  }
  return rows;
}

export const useAll = <T>(path: string): Loading<T[]> =>
  useQuery({ queryKey: [path, 'all'], queryFn: () => readAll<T>(path) });

import { useEffect, useState } from 'preact/hooks';

export interface Place {
  path: string;
  query: Record<string, string>;
}

function currentPlace(): Place {
  const [path = '', query = ''] = location.hash.slice(1).split('?');
  return { path: path || '/', query: Object.fromEntries(new URLSearchParams(query)) };
}

export function useWindowEvent<T>(name: string, readNow: () => T): T {
  const [value, setValue] = useState(readNow);
  useEffect(() => {
    const update = (): void => setValue(readNow());
    addEventListener(name, update);
    update();
    return () => removeEventListener(name, update);
  }, []);
  return value;
}

/** Pages live in the URL's fragment, so the server needs no route for them. */
export const usePlace = (): Place => useWindowEvent('hashchange', currentPlace);

export function go(target: string): void {
  location.hash = target;
}

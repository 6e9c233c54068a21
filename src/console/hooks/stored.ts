import { useContext } from 'preact/hooks';
import { announce } from '../parts/announcements.tsx';
import { Me } from './me.ts';

export interface Stored<T> {
  key: string;
  get: () => T | null;
  set: (value: T | null) => void;
}

/** Keeps a value in this browser's local storage, apart for each user. With a null name, nothing is kept. */
export function useStored<T>(kind: 'draft' | 'views', name: string | null): Stored<T> {
  const key = `${kind} ${useContext(Me)?.userId ?? ''} ${name ?? ''}`;
  return {
    key,
    get: () => (name === null ? null : (JSON.parse(localStorage.getItem(key) ?? 'null') as T | null)),
    set: (value) => {
      if (name === null) return;
      try {
        if (value === null) localStorage.removeItem(key);
        else localStorage.setItem(key, JSON.stringify(value));
      } catch {
        announce('This browser has no room to keep your draft. Send it before you leave the page.', 'warn');
      }
    },
  };
}

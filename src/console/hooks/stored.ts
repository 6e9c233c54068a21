import { useContext } from 'preact/hooks';
import { announce } from '../parts/announcements.tsx';
import { Me } from './me.ts';

export interface Stored<T> {
  key: string;
  get: () => T | null;
  /** Gives false if the browser has no room for the value, and tells the user so. */
  set: (value: T | null) => boolean;
}

const NO_ROOM = {
  draft: 'This browser has no room to keep your draft. Send it before you leave the page.',
  views: 'This browser has no room to keep your views, so they are unchanged.',
};

type Kind = keyof typeof NO_ROOM;

const useKey = (kind: Kind, name: string): string => `${kind} ${useContext(Me)?.userId ?? ''} ${name}`;

/** Keeps a value in this browser's local storage, apart for each user. With a null name, nothing is kept. */
export function useStored<T>(kind: Kind, name: string | null): Stored<T> {
  const key = useKey(kind, name ?? '');
  return {
    key,
    get: () => (name === null ? null : (JSON.parse(localStorage.getItem(key) ?? 'null') as T | null)),
    set: (value) => {
      if (name === null) return true;
      try {
        if (value === null) localStorage.removeItem(key);
        else localStorage.setItem(key, JSON.stringify(value));
        return true;
      } catch {
        announce(NO_ROOM[kind], 'warn');
        return false;
      }
    },
  };
}

/** Gives a function that says whether the user has, at that moment, a draft whose name starts in this way. */
export function useHasDraft(): (start: string) => boolean {
  const prefix = useKey('draft', '');
  return (start) => Object.keys(localStorage).some((key) => key.startsWith(prefix + start));
}

/** The start of the name of what is typed during one turn of a level. */
export const draftOfTurn = (levelId: string, startedAt: string | null): string =>
  `${levelId} ${startedAt ?? ''}`;

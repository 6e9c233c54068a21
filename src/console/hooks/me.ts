import { createContext } from 'preact';
import { useContext } from 'preact/hooks';
import type { User } from '../api/types.ts';

export const Me = createContext<User | null>(null);

export function useMe(): User {
  const me = useContext(Me);
  if (!me) throw new Error('Nobody is signed in');
  return me;
}

/** Makes the navigation count its unread items again. */
export const recountUnread = (): boolean => dispatchEvent(new Event('unread'));

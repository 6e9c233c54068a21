import { createContext } from 'preact';
import { useContext } from 'preact/hooks';
import type { User } from '../api/types.ts';

export const Me = createContext<User | null>(null);

export function useMe(): User & Record<'isManager' | 'isAdmin', boolean> {
  const me = useContext(Me);
  if (!me) throw new Error('Nobody is signed in');
  return { ...me, isManager: me.role !== 'USER', isAdmin: me.role === 'ADMIN' };
}

import { createContext } from 'preact';
import { useContext } from 'preact/hooks';
import type { Me as MeData, Permission } from '../api/types.ts';

export interface SignedInUser extends MeData {
  /** A company without dealers only runs approvals, so the console offers it nothing about claims, tax or banks. */
  hasDealers: boolean;
}

export const Me = createContext<SignedInUser | null>(null);

interface Abilities {
  /** True if the user has any one of these permissions. Pages ask this, and never for a role. */
  can: (...anyOf: Permission[]) => boolean;
  /** False for a dealer and for its members. */
  isStaff: boolean;
}

export function useMe(): SignedInUser & Abilities {
  const me = useContext(Me);
  if (!me) throw new Error('Nobody is signed in');
  return {
    ...me,
    can: (...anyOf) => anyOf.some((permission) => me.permissions.includes(permission)),
    isStaff: me.kind === 'STAFF',
  };
}

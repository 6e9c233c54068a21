import type { VNode } from 'preact';
import { useMe } from '../hooks/me.ts';

/** Tells someone who is limited to regions that lists and figures hold only those. */
export function OwnRegions(): VNode | null {
  const { regions } = useMe();
  return regions.length === 0 ? null : (
    <p>
      <small>You see {regions.join(', ')} only, and any request that names you.</small>
    </p>
  );
}

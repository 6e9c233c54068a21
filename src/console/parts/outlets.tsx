import type { VNode } from 'preact';
import { withQuery } from '../api/routes.ts';
import type { Me } from '../api/types.ts';
import { joined } from '../format.ts';
import { go, usePlace } from '../hooks/location.ts';
import { useMe } from '../hooks/me.ts';

export type Outlet = Me['outlets'][number];

export const outletName = ({ dealerName, dealerCode }: Outlet): string => joined(dealerName, dealerCode);

/** Gives the outlet that the page is about: the user's only one, or the one in the address. */
export function useOutlet(): Outlet | undefined {
  const { outlets } = useMe();
  const { query } = usePlace();
  return outlets.find(({ dealerCode }) => outlets.length === 1 || dealerCode === query.dealerCode);
}

interface Props {
  /** A page that can show only one outlet says which, and where each of the others is. */
  single?: { dealerCode: string; pageOf: (dealerCode: string) => string };
}

/** Lets a member of several dealers see them together or one at a time. Nobody else gets it. */
export function OutletChooser({ single }: Props): VNode | null {
  const { outlets } = useMe();
  const { path, query } = usePlace();
  const chosen = useOutlet();
  const pageOf = single?.pageOf ?? ((dealerCode: string) => withQuery(path, { ...query, dealerCode }));
  return outlets.length < 2 ? null : (
    <div class="field">
      <label for="outlet">Outlet</label>
      <select
        id="outlet"
        value={(single ?? chosen)?.dealerCode ?? ''}
        onInput={(event) => go(pageOf(event.currentTarget.value))}
      >
        {!single && <option value="">All your outlets</option>}
        {outlets.map((outlet) => (
          <option key={outlet.dealerCode} value={outlet.dealerCode}>
            {outletName(outlet)}
          </option>
        ))}
      </select>
    </div>
  );
}

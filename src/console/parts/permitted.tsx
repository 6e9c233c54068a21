import type { ComponentChildren, VNode } from 'preact';
import type { Permission } from '../api/types.ts';
import { useMe } from '../hooks/me.ts';

interface Props {
  to: Permission;
  children: ComponentChildren;
}

/** Shows its children only to a user who has this permission. */
export const Permitted = ({ to, children }: Props): VNode => <>{useMe().can(to) && children}</>;

/** Everyone sees the form inside, but only a user who has this permission can change it. */
export const Editable = ({ to, children }: Props): VNode => (
  <fieldset class="plain" disabled={!useMe().can(to)}>
    {children}
  </fieldset>
);

import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { read, withQuery } from '../api/client.ts';
import type { Dealer, User } from '../api/types.ts';
import { useMe } from '../hooks/me.ts';
import { Field, useCurrentForm, type FieldProps } from './form.tsx';

/** Searches for what is being typed. Dealers may not browse people, so they get no matches. */
function useMatches<T>(path: string, name: string): T[] {
  const typed = useCurrentForm().get(name);
  const { isDealer } = useMe();
  const [matches, setMatches] = useState<T[]>([]);
  useEffect(() => {
    const search = (): void =>
      void read<T[]>(withQuery(path, { q: typed.trim(), limit: 8 })).then(
        ({ data }) => setMatches(data),
        () => setMatches([]),
      );
    const timer = isDealer ? undefined : setTimeout(search, 200);
    return () => clearTimeout(timer);
  }, [typed]);
  return matches;
}

export function PersonField(props: FieldProps): VNode {
  const users = useMatches<User>('/users', props.name).filter(({ isActive }) => isActive);
  return (
    <Field
      hint="Their e-mail address"
      {...props}
      suggestions={users.map(({ email, displayName }) => [email, displayName])}
    />
  );
}

export function DealerField(props: FieldProps): VNode {
  const dealers = useMatches<Dealer>('/dealers', props.name);
  return (
    <Field
      {...props}
      suggestions={dealers.flatMap(({ dealerCode, dealerName, city }) =>
        dealerCode ? [[dealerCode, `${dealerName}, ${city ?? ''}`]] : [],
      )}
    />
  );
}

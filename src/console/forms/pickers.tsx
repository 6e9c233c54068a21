import { keepPreviousData, useQuery } from '@tanstack/preact-query';
import { useCombobox } from 'downshift';
import type { VNode } from 'preact';
import { read, withQuery } from '../api/client.ts';
import type { Dealer, User } from '../api/types.ts';
import { joined } from '../format.ts';
import { useMe } from '../hooks/me.ts';
import { useBoundField, type FieldProps } from './fields.tsx';

interface Choice {
  value: string;
  label: string;
}

/** A text field that offers matches from the API. Dealers may not browse people, so they get none. */
function Picker({ search, ...props }: FieldProps & { search: (typed: string) => Promise<Choice[]> }): VNode {
  const { id, text, change, control, note } = useBoundField(props);
  const { data: items = [] } = useQuery({
    queryKey: [props.name, 'matches', text],
    queryFn: () => search(text.trim()),
    enabled: !useMe().isDealer,
    placeholderData: keepPreviousData,
  });
  const box = useCombobox({
    items,
    inputId: id,
    inputValue: text,
    selectedItem: null,
    itemToString: (item) => item?.value ?? '',
    onSelectedItemChange: ({ selectedItem }) => selectedItem && change(selectedItem.value),
  });
  const isOpen = box.isOpen && items.length > 0 && !items.some(({ value }) => value === text);
  const input = box.getInputProps({
    ...control,
    onInput: (event: Event) => change((event.target as HTMLInputElement).value),
  });
  return (
    <div class="field picker">
      <label {...box.getLabelProps()}>{props.label}</label>
      <input {...input} aria-expanded={isOpen} />
      <ul {...box.getMenuProps({ 'aria-label': 'Matches' })} hidden={!isOpen}>
        {isOpen &&
          items.map((item, index) => (
            <li
              key={item.value}
              {...(box.getItemProps({ item, index }) as object)}
              class={index === box.highlightedIndex ? 'chosen' : ''}
            >
              {item.label} <small>{item.value}</small>
            </li>
          ))}
      </ul>
      {note}
    </div>
  );
}

const matchesIn = async <T,>(path: string, q: string): Promise<T[]> =>
  (await read<T[]>(withQuery(path, { q, limit: 6 }))).data;

export const PersonField = (props: FieldProps): VNode => (
  <Picker
    {...props}
    search={async (q) =>
      (await matchesIn<User>('/users', q)).map(({ email, displayName, isActive }) => ({
        value: email,
        label: isActive ? displayName : `${displayName} (inactive)`,
      }))
    }
  />
);

export const DealerField = (props: FieldProps): VNode => (
  <Picker
    {...props}
    search={async (q) =>
      (await matchesIn<Dealer>('/dealers', q)).flatMap(({ dealerCode, dealerName, city }) =>
        dealerCode ? [{ value: dealerCode, label: joined(dealerName, city) }] : [],
      )
    }
  />
);

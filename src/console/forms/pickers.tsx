import { useCombobox } from 'downshift';
import type { VNode } from 'preact';
import { useApi, type Loading } from '../api/queries.ts';
import { route, type DataOf } from '../api/routes.ts';
import { joined } from '../format.ts';
import { useMe } from '../hooks/me.ts';
import { Field, useBoundField, useTyped, type FieldProps } from './fields.tsx';

interface Choice {
  value: string;
  label: string;
}

const NO_MATCHES = 'No matches could be read. Type it in full.';

/** A text field that offers matches from the API. */
function Picker({ items, from, ...props }: FieldProps & { items: Choice[]; from: Loading<unknown> }): VNode {
  const hint = from.error ? NO_MATCHES : props.hint;
  const { id, text, change, control, note } = useBoundField({ ...props, hint });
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
      <ul
        {...box.getMenuProps({ 'aria-label': 'Matches' })}
        hidden={!isOpen}
        data-panel={isOpen || undefined}
      >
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

/** Dealers may not browse people, so they get no matches. */
export function PersonField(props: FieldProps): VNode {
  const q = useTyped(props.name).trim();
  const from = useApi(route('GET /users', { q, limit: 6 }), {
    isOff: !useMe().can('directory.read'),
    keepsEarlier: true,
  });
  const items = (from.data?.data ?? []).map(({ email, displayName, isActive }) => ({
    value: email,
    label: isActive ? displayName : `${displayName} (inactive)`,
  }));
  return <Picker {...props} from={from} items={items} />;
}

/** `spell` gives the text that a chosen code is entered as. */
export function DealerField({
  spell = String,
  ...props
}: FieldProps & { spell?: (code: string) => string }): VNode {
  const q = useTyped(props.name).trim();
  const from = useApi(route('GET /dealers', { q, limit: 6 }), {
    isOff: !useMe().can('directory.read'),
    keepsEarlier: true,
  });
  const items = (from.data?.data ?? []).flatMap(({ dealerCode, dealerName, city }) =>
    dealerCode ? [{ value: spell(dealerCode), label: joined(dealerName, city) }] : [],
  );
  return <Picker {...props} from={from} items={items} />;
}

export interface KnownProps extends FieldProps {
  among: keyof DataOf<'GET /filter-values'>;
}

/**
 * Suggests the values that are in use, such as the dealers' regions. It does not wait for them, because a form sends
 * only the fields that are on screen.
 */
export function KnownField({ among, hint, ...field }: KnownProps): VNode {
  const { data, error } = useApi(route('GET /filter-values'));
  return <Field {...field} hint={error ? NO_MATCHES : hint} suggestions={data?.data[among] ?? []} />;
}

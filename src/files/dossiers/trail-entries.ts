// An entry is put into words by its sentence and its details alone, so a new kind of event needs nothing here.
import { formatPaise } from '../../domain/money.ts';
import type { Person } from '../../domain/people/user.ts';
import { describeEntry } from '../../domain/requests/sentences.ts';
import { detailsFor, shownDetails, type TrailEntry } from '../../domain/requests/trail.ts';
import type { Json } from '../../domain/workflows/event.ts';
import { tag, type Html } from './html.ts';

/** Turns `invoiceNumber` into "invoice number". */
const labelOf = (key: string): string => key.replace(/[A-Z]/g, ' $&').toLowerCase();

const isObject = (value: Json | undefined): value is Record<string, Json> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** `stored` is the same value in paise, whose keys tell which of its numbers are money. */
function detailInWords(shown: Json, stored: Json | undefined): string {
  if (Array.isArray(shown))
    return shown
      .map((each, position) => detailInWords(each, Array.isArray(stored) ? stored[position] : null))
      .join(shown.some(isObject) ? '\n' : ', ');
  if (!isObject(shown)) return typeof shown === 'boolean' ? (shown ? 'yes' : 'no') : String(shown ?? '');
  const source = isObject(stored) ? stored : {};
  return Object.entries(shown)
    .flatMap(([key, value]) => {
      const paise = source[`${key}Paise`];
      const text = typeof paise === 'number' ? formatPaise(paise) : detailInWords(value, source[key]);
      if (text === '' || /Ids?$/.test(key)) return [];
      if (isObject(value)) return `${labelOf(key)} (${text})`;
      return `${labelOf(key)}:${text.includes('\n') ? '\n' : ' '}${text}`;
    })
    .join('; ');
}

export const nameAndAddress = ({ displayName, email }: Person): string => `${displayName} (${email})`;

export function trailRow(entry: TrailEntry, reader: Person, when: (at: Date) => string): Html {
  const { at, actor, onBehalfOf, remarks, staffOnly } = entry;
  const details = detailsFor(entry, reader.userId);
  const sentence = describeEntry(entry, reader.userId);
  const unsaid = Object.entries(shownDetails(details)).filter(
    ([, value]) => typeof value !== 'string' || !sentence.includes(` ${value}.`),
  );
  return tag(
    'tr',
    tag('td', when(at)),
    tag(
      'td',
      actor ? nameAndAddress(actor) : 'Claimflow',
      onBehalfOf && `, for ${nameAndAddress(onBehalfOf)}`,
    ),
    tag(
      'td',
      sentence,
      staffOnly && [' ', tag('mark', 'Staff only')],
      remarks && tag('blockquote', remarks),
      tag('small', detailInWords(Object.fromEntries(unsaid), details)),
    ),
  );
}

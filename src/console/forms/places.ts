import { createContext } from 'preact';
import { useContext, useLayoutEffect, useRef } from 'preact/hooks';
import type { ApiError } from '../api/client.ts';
import { capitalised, fieldName } from '../format.ts';

/** A field or a group of fields that is on screen. It stays the same object when rows move and its name changes. */
export interface Place {
  name: string;
  label: string;
  /** A list shows no label, so a message about it must name it. */
  isList?: boolean;
  /** Turns what was typed into what the API takes. A list gives an empty one, which its rows then fill. */
  convert?: (typed: unknown) => unknown;
}

interface Scope {
  places: Set<Place>;
  problems: Map<Place, string>;
  clear: (place: Place) => void;
}

export const FormScope = createContext<Scope>({
  places: new Set(),
  problems: new Map(),
  clear: () => undefined,
});

const sentence = (message: string): string => (/^\S+@/.test(message) ? message : capitalised(message));

/** Makes a place known to its form. Gives what a refusal said about it, and a function that takes that away. */
export function usePlaceInForm(now: Place): { problem: string | undefined; clear: () => void } {
  const { places, problems, clear } = useContext(FormScope);
  const place = Object.assign(useRef(now).current, now);
  useLayoutEffect(() => {
    places.add(place);
    return () => void places.delete(place);
  }, []);
  return { problem: problems.get(place), clear: () => problems.has(place) && clear(place) };
}

function textAt({ name, label, isList }: Place, path: string, message: string): string {
  if (isList && path === name)
    return /^(must|cannot) /.test(message) ? `${label} ${message}` : `${label}: ${message}`;
  const last = path.split('.').at(-1) ?? '';
  return path === name || /^\d+$/.test(last) || !/^(is|must|cannot) /.test(message)
    ? sentence(message)
    : `${fieldName(last)} ${message}`;
}

/** Gives each error to the innermost place that holds its path. `unplaced` are about nothing on screen. */
export function placeErrors(
  places: Set<Place>,
  errors: ApiError['fields'],
): { problems: Scope['problems']; unplaced: ApiError['fields'] } {
  const innermostFirst = [...places].sort((one, other) => other.name.length - one.name.length);
  const texts = new Map<Place, Set<string>>();
  const unplaced = errors.filter(({ path, message }) => {
    const place = innermostFirst.find(({ name }) => path === name || path.startsWith(`${name}.`));
    if (place) texts.set(place, (texts.get(place) ?? new Set<string>()).add(textAt(place, path, message)));
    return !place;
  });
  return { problems: new Map([...texts].map(([place, own]) => [place, [...own].join('. ')])), unplaced };
}

// Nobody should act on what they have not seen. So for a moment after a command has changed the screen, no other is taken.
import { useRef } from 'preact/hooks';
import { watched } from '../watched.ts';

const SETTLE_MS = 500;

export const isSettling = watched(false);

let timer: ReturnType<typeof setTimeout> | undefined;

export function screenChanged(): void {
  clearTimeout(timer);
  isSettling.set(true);
  timer = setTimeout(() => isSettling.set(false), SETTLE_MS);
}

/** The second click of a double click would land on whatever the first has brought under the pointer. */
export function ignoreSecondClicks(): void {
  function ignore(event: MouseEvent): void {
    const button = (event.target as Element).closest('button');
    if (event.detail < 2 || !button) return;
    event.preventDefault();
    event.stopPropagation();
  }
  addEventListener('click', ignore, true);
}

const READ_MS = 1_500;

/**
 * Gives a function that says whether a component has been on screen long enough for a key to act on it. Each refusal
 * starts the time again, so someone who keeps pressing never gets through.
 */
export function useHasBeenRead(): () => boolean {
  const since = useRef(Date.now());
  return () => {
    const hasBeenRead = Date.now() - since.current >= READ_MS;
    if (!hasBeenRead) since.current = Date.now();
    return hasBeenRead;
  };
}

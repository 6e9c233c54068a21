import { useEffect, useRef } from 'preact/hooks';
import { tinykeys } from 'tinykeys';

const PANELS = 'dialog[open], [data-panel]';

/**
 * Binds keyboard shortcuts. While someone types in a field, only those with Ctrl or Cmd (`$mod`) work. While a
 * dialog or another panel is open, none does.
 */
export function useKeys(actions: Record<string, () => void>): void {
  const latest = useRef(actions);
  latest.current = actions;
  useEffect(() => {
    const handlerOf =
      (key: string) =>
      (event: KeyboardEvent): void => {
        const isTyping = (event.target as HTMLElement).matches(
          'input:not([type=checkbox]), textarea, select',
        );
        if (event.repeat || document.querySelector(PANELS) || (isTyping && !key.includes('$mod'))) return;
        event.preventDefault();
        latest.current[key]?.();
      };
    return tinykeys(window, Object.fromEntries(Object.keys(actions).map((key) => [key, handlerOf(key)])));
  }, []);
}

import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';

interface Announcement {
  text: string;
  tone: 'good' | 'warn';
}

const SHOWN_MS = 5_000;

/** Confirms an action. A warning stays until it is dismissed. */
export function announce(text: string, tone: Announcement['tone'] = 'good'): void {
  dispatchEvent(new CustomEvent('announce', { detail: { text, tone } }));
}

export function Announcements(): VNode {
  const [shown, setShown] = useState<Announcement[]>([]);
  const dismiss = (gone: Announcement): void => setShown((all) => all.filter((each) => each !== gone));
  useEffect(() => {
    const add = (event: Event): void => {
      const { detail } = event as CustomEvent<Announcement>;
      setShown((all) => [...all.filter(({ tone, text }) => tone === 'warn' && text !== detail.text), detail]);
      if (detail.tone === 'good') setTimeout(() => dismiss(detail), SHOWN_MS);
    };
    addEventListener('announce', add);
    return () => removeEventListener('announce', add);
  }, []);
  return (
    <div class="announcements" role="status">
      {shown.map((each) => (
        <p key={each.text} class={`notice ${each.tone}`}>
          {each.text}{' '}
          {each.tone === 'warn' && (
            <button class="quiet" onClick={() => dismiss(each)}>
              Dismiss
            </button>
          )}
        </p>
      ))}
    </div>
  );
}

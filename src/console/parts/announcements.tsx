import type { VNode } from 'preact';
import { watched } from '../watched.ts';

interface Announcement {
  text: string;
  tone: 'good' | 'warn';
  details: string[];
}

const SHOWN_MS = 5_000;

const shown = watched<Announcement[]>([]);

const dismiss = (gone: Announcement): void => shown.set(shown.get().filter((each) => each !== gone));
const keyOf = ({ text, details }: Announcement): string => [text, ...details].join('\n');

/** Confirms an action. A warning stays until it is dismissed. */
export function announce(text: string, tone: Announcement['tone'] = 'good', details: string[] = []): void {
  const added = { text, tone, details };
  shown.set([...shown.get().filter((each) => each.tone === 'warn' && keyOf(each) !== keyOf(added)), added]);
  if (tone === 'good') setTimeout(() => dismiss(added), SHOWN_MS);
}

export const Announcements = (): VNode => (
  <div class="announcements" role="status">
    {shown.use().map((each) => (
      <div key={keyOf(each)} class={`notice ${each.tone}`}>
        {each.text}{' '}
        {each.details.length > 0 && (
          <ul tabIndex={0}>
            {each.details.map((detail) => (
              <li key={detail}>{detail}</li>
            ))}
          </ul>
        )}
        {each.tone === 'warn' && (
          <button class="quiet" onClick={() => dismiss(each)}>
            Dismiss
          </button>
        )}
      </div>
    ))}
  </div>
);

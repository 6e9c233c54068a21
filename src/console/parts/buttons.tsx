import type { ComponentChildren, VNode } from 'preact';
import { download } from '../api/client.ts';
import { narrowed, withQuery, type Address, type FileName, type ParametersOf } from '../api/routes.ts';
import { useAttempt } from '../hooks/attempt.ts';
import { useMe } from '../hooks/me.ts';
import { isSettling } from '../hooks/seen.ts';
import { announce } from './announcements.tsx';
import type { Look } from './dialog.tsx';
import { Alert } from './notices.tsx';

interface ActProps {
  work: () => Promise<unknown>;
  look?: Look;
  /** Marks the work as a command. Its success shows this message, and reads the page's data again. */
  done?: string;
  children: ComponentChildren;
}

/** A button for work that takes time and can fail. A failure is shown beside it. */
export function Act({ work, look, done, children }: ActProps): VNode {
  const { isBusy, failure, attempt } = useAttempt();
  const mustWait = isSettling.use() && done !== undefined;
  return (
    <>
      <button
        type="button"
        class={look}
        aria-busy={isBusy}
        aria-disabled={mustWait || isBusy}
        onClick={() => !mustWait && void attempt(() => work().then(() => done))}
      >
        {children}
      </button>
      {failure && <Alert>{failure.message}</Alert>}
    </>
  );
}

export async function save(address: Address<FileName>): Promise<void> {
  const warnings = await download(address);
  if (warnings.length > 0) announce('Before you use this file:', 'warn', warnings);
}

export const Download = ({
  of,
  ...button
}: Pick<ActProps, 'look' | 'children'> & { of: Address<FileName> }): VNode => (
  <Act {...button} work={() => save(of)} />
);

/** Leads to the form that has an export mailed on a schedule, with the filters of this address. */
export const SendMeThis = ({ of, look }: { of: Address<FileName>; look?: Look }): VNode | null =>
  useMe().can('reports.manage') ? (
    <a
      class={`button ${look ?? ''}`}
      href={`#${withQuery('/new-report', { of: of.url.replace(/^api\/v1/, '') })}`}
    >
      Send me this
    </a>
  ) : null;

type FormatOf<Name extends FileName> =
  ParametersOf<Name> extends { format: infer Format extends string } ? Format : never;

/** One button for each format of an export, and one that schedules it. */
export const Downloads = <Name extends FileName>({
  of,
  formats,
  scheduled = of,
  look,
}: {
  of: Address<Name>;
  formats?: FormatOf<Name>[];
  /** What a schedule sends, if that is not the same export. */
  scheduled?: Address<Name>;
  look?: Look;
}): VNode => (
  <>
    {(formats ?? ['csv', 'xlsx']).map((format) => (
      <Download key={format} look={look} of={narrowed(of, { format })}>
        <span class="unseen">Download </span>
        {format.toUpperCase()}
      </Download>
    ))}
    <SendMeThis of={scheduled} look={look} />
  </>
);

/** A button that opens the browser's file picker. */
export function FileButton({
  label,
  accept,
  isMany,
  look,
  onFiles,
}: {
  label: string;
  accept?: string;
  isMany?: boolean;
  look?: Look;
  onFiles: (files: File[]) => void;
}): VNode {
  function onChange({ currentTarget: input }: { currentTarget: HTMLInputElement }): void {
    const files = [...(input.files ?? [])];
    input.value = '';
    if (files.length > 0) onFiles(files);
  }
  return (
    <label class={`button ${look ?? ''}`}>
      {label}
      <input class="unseen" type="file" accept={accept} multiple={isMany} onChange={onChange} />
    </label>
  );
}

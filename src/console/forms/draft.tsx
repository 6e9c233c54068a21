// Keeps what is typed in a form, and says so whenever the form shows something that its user did not just type.
import type { VNode } from 'preact';
import { useContext, useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import { useForm, type UseFormReturn } from 'react-hook-form';
import { time } from '../format.ts';
import { screenChanged } from '../hooks/seen.ts';
import { useStored } from '../hooks/stored.ts';
import { InDialog } from '../parts/dialog.tsx';
import { Alert } from '../parts/notices.tsx';
import { isSame, merge, type Merged, type Values } from './merge.ts';

interface Draft {
  values: Values;
  /** What the form began with. A stored draft may lack it. */
  base?: Values;
  savedAt?: string;
}

interface Drafting {
  form: UseFormReturn<Values>;
  /** Tells of a restored draft, of another tab's, and of someone else's changes. */
  notices: VNode;
  /** Call this once the form has been sent. */
  sent: () => void;
}

export interface Beginning {
  /** A name under which what is typed is kept in the browser, so that it survives a reload or an expired session. */
  draft?: string;
  /** Drops what belongs to the draft but is kept elsewhere, such as its files. */
  onDiscard?: () => void;
  /** A field, or a group of them, that is left out of the draft, such as a bank account. */
  neverKept?: string;
  initial: Values;
  /** True if `initial` is something stored, which someone else may change meanwhile. The form then follows it. */
  isEdit: boolean;
}

export function useDraft(
  { draft, onDiscard, neverKept, initial, isEdit }: Beginning,
  labelOf: (field: string) => string | undefined,
): Drafting {
  const stored = useStored<Draft>('draft', draft ?? null);
  const dialog = useContext(InDialog);
  const latest = useRef(initial);
  latest.current = initial;
  const keptOf = (values: Values): Values => (neverKept ? { ...values, [neverKept]: undefined } : values);
  /** What a draft leaves out is shown as it is stored. */
  function readDraft(): Draft | null {
    const kept = stored.get();
    if (!kept || !neverKept) return kept;
    const rest = { [neverKept]: latest.current[neverKept] };
    return { ...kept, values: { ...kept.values, ...rest }, base: { ...kept.base, ...rest } };
  }
  const [restored, setRestored] = useState(readDraft);
  const state = useRef({
    base: (isEdit && restored?.base) || initial,
    isKeeping: true,
    isSent: false,
  }).current;
  const form = useForm<Values>({ defaultValues: restored?.values ?? initial, mode: 'onTouched' });
  const [otherTab, setOtherTab] = useState<{ draft: Draft | null } | null>(null);
  const [merged, setMerged] = useState<Merged | null>(null);

  function keep(): void {
    const [values, base] = [keptOf(form.getValues()), keptOf(state.base)];
    if (state.isKeeping)
      stored.set(isSame(values, base) ? null : { values, base, savedAt: new Date().toISOString() });
  }

  function show(values: Values): void {
    state.isKeeping = true;
    form.reset(values);
    keep();
    setRestored(null);
    setOtherTab(null);
    setMerged(null);
  }

  function discard(): void {
    show(state.base);
    onDiscard?.();
  }

  useEffect(() => {
    const { unsubscribe } = form.watch((_values, change) => {
      if (change.name === undefined) return;
      state.isSent = false;
      keep();
    });
    // Until its user has chosen between the two, this tab does not write over the other's draft.
    function noteOtherTab({ key }: StorageEvent): void {
      if (key !== stored.key || isSame(stored.get()?.values ?? keptOf(state.base), keptOf(form.getValues())))
        return;
      state.isKeeping = false;
      setOtherTab({ draft: readDraft() });
    }
    const drop = (): unknown => state.isKeeping && stored.set(null);
    addEventListener('storage', noteOtherTab);
    dialog?.onClosing.add(drop);
    return () => {
      unsubscribe();
      removeEventListener('storage', noteOtherTab);
      dialog?.onClosing.delete(drop);
    };
  }, []);

  useLayoutEffect(() => {
    if (!isEdit || isSame(initial, state.base)) return;
    const result = merge(state.base, form.getValues(), initial);
    const hasTyped = !state.isSent && !isSame(form.getValues(), state.base);
    state.base = initial;
    form.reset(hasTyped ? result.values : initial);
    if (hasTyped) keep();
    setMerged(hasTyped ? result : null);
    screenChanged();
  }, [JSON.stringify(initial)]);

  const listed = (fields: string[] = []): string =>
    fields.flatMap((field) => labelOf(field) ?? []).join(', ');
  const notices = (
    <>
      {restored && !otherTab && (
        <p class="notice live" role="status">
          This is your unsent draft{restored.savedAt && ` of ${time(restored.savedAt)}`}.{' '}
          <button type="button" class="quiet" onClick={discard}>
            Discard it
          </button>
        </p>
      )}
      {otherTab && (
        <Alert tone="warn">
          {otherTab.draft
            ? 'You have changed this in another tab.'
            : 'You have sent or discarded this in another tab.'}{' '}
          <button type="button" class="quiet" onClick={() => show(otherTab.draft?.values ?? state.base)}>
            {otherTab.draft ? 'Show that version' : 'Clear it here too'}
          </button>{' '}
          <button type="button" class="quiet" onClick={() => show(form.getValues())}>
            Keep this version
          </button>
        </Alert>
      )}
      {listed(merged?.changed) && (
        <Alert tone="warn">
          Changed by someone else, and now shown here: {listed(merged?.changed)}.{' '}
          {listed(merged?.replaced)
            ? `This has replaced what you typed in: ${listed(merged?.replaced)}.`
            : 'What you typed is kept.'}
          {listed(merged?.clashing) &&
            ` You have both changed the same row in: ${listed(merged?.clashing)}. Check it, and remove what is not meant.`}
        </Alert>
      )}
    </>
  );

  function sent(): void {
    state.isSent = true;
    // An edit goes on showing what was saved, until that is read back as its `initial`.
    show(isEdit ? form.getValues() : state.base);
    stored.set(null);
  }
  return { form, notices, sent };
}

import { createContext, type ComponentChildren, type VNode } from 'preact';
import { createPortal } from 'preact/compat';
import { useId, useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';

interface Surrounding {
  close: () => void;
  /** Lets the dialog show what has changed since it was opened. */
  showLatest: () => void;
  /** These are called when the dialog is closed, but not when the page is left or reloaded around it. */
  onClosing: Set<() => void>;
}

/** Is given to whatever is inside a dialog. */
export const InDialog = createContext<Surrounding | null>(null);

/**
 * The browser's own dialog keeps the focus inside, closes on Escape and gives the focus back. This one shows its children
 * as they were when it opened, so that what is sent from it is what its user has read.
 */
export function Dialog({
  title,
  onClose,
  children,
}: {
  title: string;
  onClose: () => void;
  children: ComponentChildren;
}): VNode {
  const element = useRef<HTMLDialogElement>(null);
  const id = useId();
  const [asOpened, setAsOpened] = useState<{ title: string; children: ComponentChildren } | null>({
    title,
    children,
  });
  const surrounding = useMemo(
    () => ({
      close: () => element.current?.close(),
      showLatest: () => setAsOpened(null),
      onClosing: new Set<() => void>(),
    }),
    [],
  );
  useLayoutEffect(() => {
    element.current?.showModal();
    // The browser focuses the first control. If that is a button, a second Enter would press it.
    if (document.activeElement?.matches('button')) element.current?.querySelector('h2')?.focus();
  }, []);
  function closed(): void {
    for (const listener of surrounding.onClosing) listener();
    onClose();
  }
  const shown = asOpened ?? { title, children };
  // It stands apart in the document, so that it is part of no form or table that holds its button.
  return createPortal(
    <dialog ref={element} aria-labelledby={id} onClose={closed}>
      <h2 id={id} tabIndex={-1}>
        {shown.title}
      </h2>
      <InDialog.Provider value={surrounding}>{shown.children}</InDialog.Provider>
      <button type="button" class="icon close" aria-label="Close" onClick={surrounding.close}>
        ×
      </button>
    </dialog>,
    document.body,
  ) as VNode;
}

export type Look = 'primary' | 'danger' | 'quiet';

export function Opener({
  label,
  title,
  look,
  children,
}: {
  label: string | VNode;
  /** Is needed where the label is not text, or would make a poor heading. */
  title?: string;
  look?: Look;
  children: ComponentChildren;
}): VNode {
  const [isOpen, setOpen] = useState(false);
  return (
    <>
      <button type="button" class={look} aria-haspopup="dialog" onClick={() => setOpen(true)}>
        {label}
      </button>
      {isOpen && (
        <Dialog title={title ?? (typeof label === 'string' ? label : '')} onClose={() => setOpen(false)}>
          {children}
        </Dialog>
      )}
    </>
  );
}

import { createContext, type ComponentChildren, type VNode } from 'preact';
import { useId, useLayoutEffect, useRef, useState } from 'preact/hooks';

/** A form closes the dialog that it is in once it has succeeded. */
export const CloseDialog = createContext<(() => void) | null>(null);

/** The browser's own dialog keeps the focus inside, closes on Escape and gives the focus back. */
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
  const close = (): void => element.current?.close();
  useLayoutEffect(() => {
    element.current?.showModal();
    // The browser focuses the first control. If that is a button, a second Enter would press it.
    if (document.activeElement?.matches('button')) element.current?.querySelector('h2')?.focus();
  }, []);
  return (
    <dialog ref={element} aria-labelledby={id} onClose={onClose}>
      <h2 id={id} tabIndex={-1}>
        {title}
      </h2>
      <CloseDialog.Provider value={close}>{children}</CloseDialog.Provider>
      <button type="button" class="icon close" aria-label="Close" onClick={close}>
        ×
      </button>
    </dialog>
  );
}

export type Look = 'primary' | 'danger' | 'quiet';

export function Opener({
  label,
  title = label,
  look,
  children,
}: {
  label: string;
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
        <Dialog title={title} onClose={() => setOpen(false)}>
          {children}
        </Dialog>
      )}
    </>
  );
}

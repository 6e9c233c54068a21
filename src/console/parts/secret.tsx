import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { Act } from './buttons.tsx';
import { Dialog } from './dialog.tsx';

function Copy({ value }: { value: string }): VNode {
  const [isCopied, setCopied] = useState(false);
  return (
    <Act work={() => navigator.clipboard.writeText(value).then(() => setCopied(true))}>
      {isCopied ? 'Copied' : 'Copy'}
    </Act>
  );
}

/** Shows a secret that the API will not show again. */
export const Secret = ({
  what,
  value,
  onClose,
}: {
  what: string;
  value: string;
  onClose: () => void;
}): VNode => (
  <Dialog title={`Your new ${what}`} onClose={onClose}>
    <p>Copy it now. It is not shown again.</p>
    <code>{value}</code>
    <div class="toolbar">
      <Copy value={value} />
    </div>
  </Dialog>
);

import type { ComponentChildren, VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';

/** A message that is scrolled into view when it appears. */
export function Alert({
  tone = 'bad',
  children,
}: {
  tone?: 'bad' | 'warn';
  children: ComponentChildren;
}): VNode {
  const element = useRef<HTMLDivElement>(null);
  useEffect(() => element.current?.scrollIntoView({ block: 'nearest' }), []);
  return (
    <div ref={element} class={`notice alert ${tone}`} role="alert">
      {children}
    </div>
  );
}

export const Warnings = ({ of }: { of: string[] }): VNode => (
  <>
    {of.map((warning) => (
      <p key={warning} class="notice warn">
        {warning}
      </p>
    ))}
  </>
);

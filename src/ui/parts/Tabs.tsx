import { useEffect, useId, useRef, useState, type KeyboardEvent, type ReactNode } from 'react';

export interface TabItem<Id> {
  id: Id;
  label: string;
  content: ReactNode;
}

interface Props<Id> {
  label: string;
  items: TabItem<Id>[];
  current: Id;
  onChange(id: Id): void;
}

/** A panel is mounted when first shown and then stays, so that leaving it does not stop its work. */
export function Tabs<Id extends string>({ label, items, current, onChange }: Props<Id>): ReactNode {
  const prefix = useId();
  const [seen, setSeen] = useState<Id[]>([]);
  if (!seen.includes(current)) setSeen([...seen, current]);

  // On a phone the row scrolls sideways. `scrollIntoView` would move the page too.
  const list = useRef<HTMLDivElement>(null);
  useEffect(() => {
    const row = list.current;
    const tab = row?.querySelector<HTMLElement>('[aria-selected=true]');
    if (row && tab) row.scrollLeft = tab.offsetLeft - (row.clientWidth - tab.offsetWidth) / 2;
  }, [current, items.length]);

  function onKeyDown(event: KeyboardEvent): void {
    const place = items.findIndex(({ id }) => id === current);
    const target = { ArrowLeft: place - 1, ArrowRight: place + 1, Home: 0, End: -1 }[event.key];
    if (target === undefined) return;
    event.preventDefault();
    const { id } = items[(target + items.length) % items.length];
    onChange(id);
    document.getElementById(`${prefix}-tab-${id}`)?.focus();
  }

  return (
    <>
      <div ref={list} className="tabs" role="tablist" aria-label={label} onKeyDown={onKeyDown}>
        {items.map(({ id, label }) => (
          <button
            key={id}
            id={`${prefix}-tab-${id}`}
            type="button"
            role="tab"
            aria-selected={id === current}
            aria-controls={`${prefix}-${id}`}
            tabIndex={id === current ? 0 : -1}
            onClick={() => onChange(id)}
          >
            {label}
          </button>
        ))}
      </div>
      {items.map(({ id, content }) => (
        <div
          key={id}
          id={`${prefix}-${id}`}
          className="stack"
          role="tabpanel"
          aria-labelledby={`${prefix}-tab-${id}`}
          hidden={id !== current}
        >
          {seen.includes(id) && content}
        </div>
      ))}
    </>
  );
}

import type { ReactNode } from 'react';

const PATHS = {
  check: 'M3 8.5l3.2 3.2L13 4.8',
  chevron: 'M6 3.5L10.5 8 6 12.5',
  close: 'M4 4l8 8M12 4l-8 8',
  download: 'M8 2v8M4.5 7L8 10.5 11.5 7M2.5 13.5h11',
  error: 'M8 1.7a6.3 6.3 0 100 12.6A6.3 6.3 0 008 1.7zM6 6l4 4M10 6l-4 4',
  info: 'M8 1.7a6.3 6.3 0 100 12.6A6.3 6.3 0 008 1.7zM8 7.5V11M8 5v.1',
  lock: 'M3.5 7h9v6.5h-9zM5.5 7V5a2.5 2.5 0 015 0v2',
  question:
    'M8 1.7a6.3 6.3 0 100 12.6A6.3 6.3 0 008 1.7zM6.2 6.4C6.4 4.2 9.8 4.3 9.8 6.3 9.8 7.7 8 7.6 8 9M8 11.2v.1',
  redo: 'M10.5 3L13.5 6l-3 3M13.5 6H6a3.5 3.5 0 000 7h2',
  sort: 'M5 6l3-3 3 3M5 10l3 3 3-3',
  ascending: 'M8 13V3M4.5 6.5L8 3l3.5 3.5',
  descending: 'M8 3v10M4.5 9.5L8 13l3.5-3.5',
  undo: 'M5.5 3L2.5 6l3 3M2.5 6H10a3.5 3.5 0 010 7H8',
  warning: 'M8 2l6.5 11.5h-13zM8 6.5v3M8 11.5v.1',
};

export type IconName = keyof typeof PATHS;

/** Decoration only: the words beside it carry the meaning. */
export function Icon({ name }: { name: IconName }): ReactNode {
  return (
    <svg className="icon" viewBox="0 0 16 16" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}

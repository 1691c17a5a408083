import type { ReactNode } from 'react';
import { count } from '../format';
import { Disclosure } from './Disclosure';
import { Notice } from './Notice';

const SHOWN = 5;

const listOf = (notes: readonly string[]): ReactNode => (
  <ul className="bare-list note-list">
    {notes.map((note, index) => (
      <li key={index}>{note}</li>
    ))}
  </ul>
);

/** Shows the first few, so that a long list does not push the table off the screen. */
export function NoteList({ tone, notes }: { tone: 'info' | 'warning'; notes: readonly string[] }): ReactNode {
  if (notes.length === 0) return null;
  const shown = notes.length > SHOWN ? SHOWN - 1 : SHOWN;
  return (
    <Notice tone={tone}>
      {listOf(notes.slice(0, shown))}
      {notes.length > shown && (
        <Disclosure title={count(notes.length - shown, 'more note')}>{listOf(notes.slice(shown))}</Disclosure>
      )}
    </Notice>
  );
}

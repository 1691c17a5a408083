import type { ReactNode } from 'react';

/** What a generator's file keeps of the real table. */
export function Holdings({ holds }: { holds: readonly string[] }): ReactNode {
  return (
    <ul className="holdings">
      {holds.map((sentence) => (
        <li key={sentence}>{sentence}</li>
      ))}
    </ul>
  );
}

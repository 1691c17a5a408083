import type { ReactNode } from 'react';
import { count } from '../../format';
import { Disclosure } from '../../parts/Disclosure';
import { useDownloadFormat } from '../../store/store';
import type { Result } from '../../../worker/summaries';
import type { Command } from './command';
import { CommandLine } from './CommandLine';

interface Props {
  /** The open file's name. */
  source: string;
  command: Command;
  result: Result;
}

function caveatsOf(result: Result): string {
  const corrected = result.kind === 'fill' && result.correctedCells + result.emptiedCells > 0;
  return [
    corrected ? 'It knows nothing of your corrections.' : '',
    result.cutShort ? 'It trains to the end, so its result will differ.' : '',
  ].join(' ');
}

/** The side bar lists the patterns apart from the rules, so they are counted apart. */
function tally(rules: Result['summary']['rules']): string {
  const patterns = rules.filter(({ leavesEmpty }) => leavesEmpty).length;
  const others = rules.length - patterns;
  const parts = [
    others > 0 && count(others, 'rule'),
    patterns > 0 && count(patterns, 'does-not-apply pattern'),
  ];
  return parts.filter(Boolean).join(' and ');
}

/** The rules that were enforced, and what is needed to repeat the run. */
export function RunDetails({ source, command, result }: Props): ReactNode {
  const { rules, seed, effort, backendReason } = result.summary;
  const kernels = Object.entries(result.dispatches).filter(([, times]) => times > 0);
  const broken = rules.filter(({ violations }) => violations > 0);
  const words = command(useDownloadFormat(result));
  return (
    <Disclosure
      title={
        <>
          About this run, and its command line
          {rules.length > 0 && (
            <span className={broken.length > 0 ? 'badge warn' : 'badge good'}>
              {broken.length > 0 ? `${tally(broken)} with exceptions` : `${tally(rules)} kept`}
            </span>
          )}
        </>
      }
    >
      <div className="card stack">
        <p className="muted small">
          Seed {seed}, {effort} effort. {backendReason} This command repeats the run, in the folder of{' '}
          {source}. {caveatsOf(result)}
        </p>
        <CommandLine words={words} />
        {rules.length > 0 && (
          <Counts
            heads={['Rule', 'Rows of your table that break it', 'Rows of the result that break it']}
            rows={rules.map(({ text, exceptions, violations }) => [text, exceptions, violations])}
          />
        )}
        {kernels.length > 0 && (
          <Counts heads={['WebGPU kernel', 'Dispatches for this table']} rows={kernels} />
        )}
      </div>
    </Disclosure>
  );
}

function Counts({
  heads,
  rows,
}: {
  heads: string[];
  rows: [name: string, ...counts: number[]][];
}): ReactNode {
  return (
    <table className="plain-table">
      <thead>
        <tr>
          {heads.map((head) => (
            <th key={head} scope="col">
              {head}
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {rows.map(([name, ...counts]) => (
          <tr key={name}>
            <th scope="row">
              <code>{name}</code>
            </th>
            {counts.map((amount, index) => (
              <td key={index}>{count(amount)}</td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}

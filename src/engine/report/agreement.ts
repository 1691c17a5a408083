// Keeps a section's verdict and the badges within it from contradicting each other.
import type { Verdict } from '../core/verdict';
import { judged, list, type Block, type Judgement, type Section, type TableCell } from './page';

export const notJudged = (verdict: Verdict): Judgement => ({ ...verdict, label: 'Not judged' });

const setAside = (badge: Judgement): Judgement => (badge.grade === 'unknown' ? notJudged(badge) : badge);

const isBadge = (cell: TableCell): cell is Judgement => typeof cell === 'object' && 'grade' in cell;

function withoutDoubts(block: Block): Block {
  switch (block.kind) {
    case 'figures':
      return { ...block, figures: block.figures.map((own) => ({ ...own, verdict: setAside(own.verdict) })) };
    case 'charts':
      return {
        ...block,
        charts: block.charts.map((own) => (own.verdict ? { ...own, verdict: setAside(own.verdict) } : own)),
      };
    case 'table':
      return {
        ...block,
        rows: block.rows.map((row) => row.map((own) => (isBadge(own) ? setAside(own) : own))),
      };
    default:
      return block;
  }
}

/** The reasons for a grade stand first, since they may be none of the figures. An unclear figure under a good verdict had no part in it. */
export function judgedSection(
  { id, title, blocks }: Section,
  { verdict, reasons = [] }: { verdict: Verdict; reasons?: string[] },
): Section {
  return {
    id,
    title,
    verdict: judged(verdict),
    blocks: [
      ...list(verdict.grade === 'poor' ? 'alarm' : 'plain', reasons),
      ...(verdict.grade === 'good' ? blocks.map(withoutDoubts) : blocks),
    ],
  };
}

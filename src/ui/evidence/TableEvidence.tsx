import { useEffect, type ReactNode } from 'react';
import type { Section } from '../../engine/index';
import { gapCount } from '../store/choices';
import { call } from '../store/connection';
import { useApp } from '../store/store';
import type { TableSummary } from '../../worker/summaries';
import { SectionCard } from './Blocks';
import { Status } from './Status';
import { inquire, useInquiry } from './store';

export default function TableEvidence({ table }: { table: TableSummary }): ReactNode {
  const { id } = table;
  const key = `gaps ${id}`;
  const map = useInquiry<Section>(key);
  const hasGaps = gapCount(table.columns) > 0;
  const addedRules = useApp(({ choices }) => choices.addedRules);
  const skippedRules = useApp(({ choices }) => choices.skippedRules);
  useEffect(() => {
    if (hasGaps) inquire(key, (control) => call('gapMap', { id, addedRules, skippedRules }, control));
  }, [key, id, hasGaps, addedRules, skippedRules]);
  return map.value ? (
    <SectionCard section={map.value} />
  ) : (
    map.error && <Status label="Mapping the gaps" inquiry={map} />
  );
}

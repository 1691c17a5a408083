import type { ReactNode } from 'react';
import { count, percent } from '../format';
import { Deferred } from '../parts/Deferred';
import { Tabs, type TabItem } from '../parts/Tabs';
import { TwinChoice } from '../private/TwinChoice';
import { useGapsThatApply } from '../rules/useGapsThatApply';
import { showTab, useApp, type Tab } from '../store/store';
import { gapCount } from '../store/choices';
import type { TableSummary } from '../../worker/summaries';
import { FileLine } from './FileLine';
import { MessageLine } from './MessageLine';
import { CheckTwin, Compare, Predict, PrivateView } from './mounts';
import { FillView } from './result/FillView';
import { TwinView } from './result/TwinView';
import { EngineCard } from './setup/EngineCard';
import { FillCard } from './setup/FillCard';
import { RulesCard } from './setup/RulesCard';
import { TwinCard } from './setup/TwinCard';
import { OpenQuestions } from './table/OpenQuestions';
import { TableView } from './table/TableView';
import './setup/setup.css';
import './workspace.css';

function Shape({ table }: { table: TableSummary }): ReactNode {
  const { rows, columns } = table;
  const gapsIn = useGapsThatApply(table);
  const gaps = columns.reduce((total, column) => total + gapsIn(column), 0);
  const skipped = gapCount(columns) - gaps;
  const parts = [
    count(rows, 'row'),
    count(columns.length, 'column'),
    gaps > 0 ? `${count(gaps, 'gap')} (${percent(gaps / (rows * columns.length))})` : 'no gaps',
    skipped > 0 && `${count(skipped, 'cell')} not applicable`,
  ];
  return parts.filter(Boolean).join(' · ');
}

export function Workspace({ table }: { table: TableSummary }): ReactNode {
  return (
    <div className="workspace">
      <FileLine name={table.name}>
        <Shape table={table} />
      </FileLine>
      <OpenQuestions table={table} over="buttons" />
      <div className="setup">
        <FillCard table={table} />
        <TwinChoice table={table}>
          <TwinCard table={table} />
        </TwinChoice>
        <RulesCard table={table} />
        <EngineCard />
      </div>
      <div className="views">
        <MessageLine />
        <Views table={table} />
      </div>
    </div>
  );
}

function Views({ table }: { table: TableSummary }): ReactNode {
  const tab = useApp((state) => state.tab);
  const fill = useApp((state) => state.fill);
  const twin = useApp((state) => state.twin);
  const privateTwin = useApp((state) => state.privateTwin);
  const items: (TabItem<Tab> | undefined)[] = [
    { id: 'table', label: 'Your table', content: <TableView table={table} /> },
    fill && { id: 'fill', label: 'Filled', content: <FillView key={fill.id} table={table} result={fill} /> },
    twin && { id: 'twin', label: 'Twin', content: <TwinView key={twin.id} table={table} result={twin} /> },
    privateTwin && {
      id: 'private',
      label: 'Private twin',
      content: (
        <Deferred>
          <PrivateView key={privateTwin.id} file={table} twin={privateTwin} />
        </Deferred>
      ),
    },
    {
      id: 'predict',
      label: 'Predict a column',
      content: (
        <Deferred>
          <Predict table={table} />
        </Deferred>
      ),
    },
    {
      id: 'compare',
      label: 'Compare',
      content: (
        <Deferred>
          <Compare table={table} />
        </Deferred>
      ),
    },
    {
      id: 'check',
      label: 'Check a twin',
      content: (
        <Deferred>
          <CheckTwin key={table.id} table={table} />
        </Deferred>
      ),
    },
  ];
  return (
    <Tabs label="Views" items={items.filter((item) => item !== undefined)} current={tab} onChange={showTab} />
  );
}

import { useState, type ReactNode } from 'react';
import type { MissingMechanism } from '../../engine/index';
import { count, roughDuration } from '../format';
import { Notice } from '../parts/Notice';
import { SelectField } from '../parts/SelectField';
import { Tick } from '../parts/Tick';
import { useStart } from '../parts/typed';
import {
  chooseMethod,
  chosenMethod,
  comparisonRequest,
  methodGroups,
  methodsFor,
  toggled,
} from '../store/choices';
import type { JobKind } from '../store/choice-fields';
import { call } from '../store/connection';
import { useApp } from '../store/store';
import { useAnswer } from '../store/useAnswer';
import { timeNote } from '../store/useEstimates';
import type { Ranking } from '../../worker/evidence';
import type { ComparisonRequest } from '../../worker/requests';
import type { TableSummary } from '../../worker/summaries';
import { Blocks, SectionCard } from './Blocks';
import { Status } from './Status';
import { inquire, useInquiry } from './store';

const JOBS: { value: JobKind; label: string }[] = [
  { value: 'fill', label: 'Filling gaps' },
  { value: 'twin', label: 'Making synthetic data' },
];

const PATTERNS: { value: MissingMechanism; label: string; help: string }[] = [
  { value: 'mcar', label: 'At random (MCAR)', help: 'Every cell is as likely to be hidden.' },
  {
    value: 'mar',
    label: 'By other columns (MAR)',
    help: 'Whether a cell is hidden depends on cells that stay known.',
  },
  {
    value: 'mnar',
    label: 'Not at random (MNAR)',
    help: 'Whether a cell is hidden depends on values that are hidden too.',
  },
];

type Compared = Ranking & { request: ComparisonRequest };

function Ranked({ table, request, section, methods }: Compared & { table: TableSummary }): ReactNode {
  const { job } = request;
  const isOutdated = useApp(
    ({ choices }) =>
      JSON.stringify(comparisonRequest(table, choices, { job, ...request.options })) !==
      JSON.stringify(request),
  );
  const inUse = useApp(({ choices }) => chosenMethod(table, choices, job));
  const [figures, rest] = [section.blocks.slice(0, 1), section.blocks.slice(1)];
  return (
    <SectionCard section={{ ...section, blocks: figures }}>
      {isOutdated && (
        <Notice tone="warning">
          Your rules or options have changed since this comparison. Run it again.
        </Notice>
      )}
      <div className="cluster" role="group" aria-label="Use a method">
        {methods.map((name) => (
          <button
            key={name}
            type="button"
            className="button small"
            aria-disabled={name === inUse.name}
            onClick={() => chooseMethod(job, name)}
          >
            Use {table.methods.find((method) => method.name === name)?.title}
          </button>
        ))}
      </div>
      <p className="muted small" role="status">
        <strong>{job === 'fill' ? 'Fill gaps' : 'Make synthetic data'}</strong> now uses {inUse.title}.
      </p>
      <Blocks blocks={rest} />
    </SectionCard>
  );
}

export default function Compare({ table }: { table: TableSummary }): ReactNode {
  const [job, setJob] = useState<JobKind>('fill');
  const [pattern, setPattern] = useState<MissingMechanism>('mcar');
  // All the networks together could train for hours.
  const [leftOut, setLeftOut] = useState(() =>
    table.methods.filter(({ trains }) => trains).map(({ name }) => name),
  );
  const effort = useApp((state) => state.choices.effort);
  const costs = useAnswer('comparisonCosts', { id: table.id, job, effort }).value;
  const isBusy = useApp((state) => state.working !== undefined);
  const comparisons = {
    fill: useInquiry<Compared>(`compare fill ${table.id}`),
    twin: useInquiry<Compared>(`compare twin ${table.id}`),
  };
  const comparison = comparisons[job];
  const offered = methodsFor(table, job);
  const methods = offered.map(({ name }) => name).filter((name) => !leftOut.includes(name));
  const seconds = methods.reduce((total, name) => total + (costs?.[name] ?? 0), 0);

  const start = useStart(() => {
    const { choices } = useApp.getState();
    const request = comparisonRequest(table, choices, { job, methods, pattern });
    inquire(`compare ${job} ${table.id}`, async (control) => {
      await call('chooseBackend', choices.backend, control);
      return { ...(await call('compare', request, control)), request };
    });
  });

  return (
    <>
      <section className="card stack evidence">
        <h2>Compare methods on this table</h2>
        <p className="muted small">
          Each runs with your rules, settings and options{job === 'twin' && ', but without conditions'}.
        </p>
        <div className="evidence-choices">
          <SelectField<JobKind> label="Job" value={job} choices={JOBS} onChange={setJob} />
          {job === 'fill' && (
            <SelectField<MissingMechanism>
              label="Hide known cells"
              help={PATTERNS.find(({ value }) => value === pattern)?.help}
              value={pattern}
              choices={PATTERNS}
              onChange={setPattern}
            />
          )}
        </div>
        {methodGroups(offered).map((group) => (
          <fieldset key={group.title} className="field">
            <legend>{group.title}</legend>
            <div className="evidence-methods">
              {group.methods.map(({ name, title }) => (
                <Tick
                  key={name}
                  checked={methods.includes(name)}
                  onChange={(checked) => setLeftOut(toggled(leftOut, name, !checked))}
                >
                  {title}
                  <span className="muted">{timeNote(costs?.[name])}</span>
                </Tick>
              ))}
            </div>
          </fieldset>
        ))}
        <div className="cluster">
          <button
            type="button"
            className="button primary"
            disabled={methods.length === 0 || isBusy || Boolean(comparison.controller)}
            onClick={({ currentTarget }) => start(currentTarget)}
          >
            Run the comparison
          </button>
          <span className="muted small" role="status">
            {costs && methods.length > 0 && `${count(methods.length, 'method')}: ${roughDuration(seconds)}.`}
          </span>
        </div>
        <Status label="Comparing methods" inquiry={comparison} />
      </section>
      {comparison.value && <Ranked table={table} {...comparison.value} />}
    </>
  );
}

// The worker's side of the evidence. It answers with sections that the page only has to draw.
import {
  type Block,
  cellBlocks,
  compareGenerators,
  compareImputers,
  comparisonSeconds,
  type Control,
  type Effort,
  errorSections,
  evaluateFill,
  explainCell,
  fillReport,
  type FillSummary,
  type GapEvidence,
  generatorRanking,
  imputationSections,
  imputerRanking,
  listMethods,
  mapMissing,
  missingMapSection,
  type Section,
} from '../engine/index';
import { analysisCalls, pooledOf } from './analysis';
import { reportFile, type ReportFormat } from './report-file';
import type { ComparisonRequest } from './requests';
import type { HeldFill, Session } from './session';
import { twinCalls } from './synthesis-evidence';
import { skipsUnder, type RuleChoices } from './tables';
import { count } from './words';

export interface Ranking {
  section: Section;
  /** The names of those that ran, best first. */
  methods: string[];
}

function measure(held: HeldFill, control: Control): Promise<GapEvidence> {
  const run = async (): Promise<GapEvidence> => (held.evidence ??= await evaluateFill(held.output, control));
  return (held.measuring = run());
}

function reportedSummary({ corrected: { summary, count: cells } }: HeldFill): FillSummary {
  if (cells === 0) return summary;
  const note = `The counts, rules and pooled figures follow your corrections of ${count(cells, 'cell')}. The errors and the charts of filled values are the method’s alone.`;
  return { ...summary, warnings: [...summary.warnings, note] };
}

export const evidenceCalls = {
  ...twinCalls,
  ...analysisCalls,

  async gapMap(session: Session, choices: RuleChoices, control: Control): Promise<Section> {
    const table = session.tableWith(choices.id);
    return missingMapSection(mapMissing(table, await skipsUnder(session, choices, control)));
  },

  filledValues: (session: Session, { id }: { id: string }): Section[] =>
    imputationSections(session.fillWith(id).output),

  async fillErrors(session: Session, { id }: { id: string }, control: Control): Promise<Section[]> {
    return errorSections(await measure(session.fillWith(id), control));
  },

  async fillReport(
    session: Session,
    { id, format, file }: { id: string; format: ReportFormat; file: string },
    control: Control,
  ): Promise<Blob> {
    const held = session.fillWith(id);
    const evidence = { ...(await measure(held, control)), pooled: await pooledOf(held, control) };
    const fill = { ...held.output, summary: reportedSummary(held) };
    return reportFile(format, { ...fill.summary, evidence }, () => fillReport(fill, evidence, { file }));
  },

  async explainCell(
    session: Session,
    { id, row, column }: { id: string; row: number; column: number },
    control: Control,
  ): Promise<Block[]> {
    const { output, evidence } = session.fillWith(id);
    if (output.table.columns[column].isGap(row))
      return [{ kind: 'text', text: 'This run did not fill the cell, so the method has no estimate of it.' }];
    // Calibrating reruns the method, which a click on a cell must not set off.
    return cellBlocks(await explainCell(output, row, column, { ...control, calibrate: Boolean(evidence) }));
  },

  /** The seconds that each method would add to a comparison, by name. */
  comparisonCosts(
    session: Session,
    { id, job, effort }: { id: string; job: ComparisonRequest['job']; effort: Effort },
  ): Record<string, number> {
    const table = session.tableWith(id);
    const kind = job === 'fill' ? 'impute' : 'synthesize';
    const able = listMethods().filter((method) => method[kind]);
    return Object.fromEntries(
      able.map(({ name }) => [name, comparisonSeconds(table, kind, { method: name, effort })]),
    );
  },

  async compare(session: Session, request: ComparisonRequest, control: Control): Promise<Ranking> {
    const table = session.tableWith(request.id);
    const running = { ...control, runtime: await session.runtime() };
    if (request.job === 'fill') {
      const imputers = await compareImputers(table, { ...request.options, ...running });
      return { section: imputerRanking(imputers), methods: imputers.methods.map(({ method }) => method) };
    }
    const generators = await compareGenerators(table, { ...request.options, ...running });
    return { section: generatorRanking(generators), methods: generators.methods.map(({ method }) => method) };
  },
};

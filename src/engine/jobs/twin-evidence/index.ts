export { compareGenerators } from './compare';
export { evaluate, examine, type Examination } from './examine';
export { evaluateTwin, examineTwin, redrawCloseRows } from './own-twin';
export type { GeneratorComparison, TwinEvidence } from './types';

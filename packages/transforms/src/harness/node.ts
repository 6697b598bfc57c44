export type { CaseResult } from './case-result.js';
export { readCorpus, type TestCase } from './corpus.js';
export { writeJunit } from './junit.js';
export { type CorpusOptions, runCorpus } from './run-corpus.js';

export { type Diagnoses, type Diagnosis, diagnose } from './doctor/diagnose.js';
export * from './recording/index.js';
export * from './replaying/index.js';

import { afterAll } from 'vitest';
import { cleanUp } from './clean-up.js';

// Vitest kills its workers, so their exit handlers never run.
afterAll(cleanUp);

import { afterAll } from 'vitest';
import { cleanUp } from './clean-up.js';

// Set by tests/sanitize.sh. A recorder that was built with a sanitizer needs its runtime in each program.
if (process.env.SANITIZER_RUNTIME) process.env.LD_PRELOAD = process.env.SANITIZER_RUNTIME;

// Vitest kills its workers, so their exit handlers never run.
afterAll(cleanUp);

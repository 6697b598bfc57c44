const steps: (() => void)[] = [];

/** Runs `step` once the test file, or the process, is done. */
export function atEnd(step: () => void): void {
  steps.push(step);
}

export function cleanUp(): void {
  for (const step of steps.splice(0).reverse()) step();
}

process.once('exit', cleanUp);

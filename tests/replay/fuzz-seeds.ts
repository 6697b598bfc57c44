// Usage: tsx fuzz-seeds.ts FOLDER TRACE…    Writes the start of each Vulkan trace as an input for fuzz-player.
import { mkdirSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { openTrace } from '@pvrcbn/format/node';
import { fuzzInput } from './fuzz-input.js';

const [folder, ...paths] = process.argv.slice(2);
mkdirSync(folder, { recursive: true });
for (const path of paths) {
  const trace = await openTrace(path);
  writeFileSync(join(folder, `${basename(path)}.piped`), await fuzzInput(trace.calls({ first: 0, last: 0 })));
  await trace.close();
}

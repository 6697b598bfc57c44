// Writes build/generated (C++) and src/generated (TypeScript) from the model. Neither is committed.
// Usage: generate.ts [FOLDER…]. By default it runs the generate.ts of each folder here: each API's, and the C++ export's.
import { existsSync, readdirSync } from 'node:fs';
import { emitSettings } from './emit-settings.js';
import { writeGenerated } from './write-generated.js';

const generatorOf = (folder: string): URL => new URL(`${folder}/generate.ts`, import.meta.url);
const all = readdirSync(new URL('.', import.meta.url)).filter((name) => existsSync(generatorOf(name)));

writeGenerated('build/generated', emitSettings());
for (const folder of process.argv.length > 2 ? process.argv.slice(2) : all) await import(generatorOf(folder).href);

// Writes build/generated (C++) and src/generated (TypeScript) from the model. Neither is committed.
// Usage: generate.ts [API…]. Each folder here that has a generate.ts is an API.
import { existsSync, readdirSync } from 'node:fs';
import { emitSettings } from './emit-settings.js';
import { writeGenerated } from './write-generated.js';

const generatorOf = (api: string): URL => new URL(`${api}/generate.ts`, import.meta.url);
const all = readdirSync(new URL('.', import.meta.url)).filter((name) => existsSync(generatorOf(name)));

writeGenerated('build/generated', emitSettings());
for (const api of process.argv.length > 2 ? process.argv.slice(2) : all) await import(generatorOf(api).href);

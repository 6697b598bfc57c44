// What `carbon export cpp` puts beside a trace's calls: each API's C declarations, and the files of native/exported.
import { readdirSync, readFileSync } from 'node:fs';
import { asJsonLiteral } from '../emit-typescript.js';
import { writeGenerated } from '../write-generated.js';
import { glesInC, openClInC, vulkanInC } from './apis-in-c.js';

const folder = new URL('../../native/exported/', import.meta.url);
const files = readdirSync(folder).map((name) => [name, readFileSync(new URL(name, folder), 'utf8')]);
const constants = { vulkan: vulkanInC(), gles: glesInC(), opencl: openClInC(), files: Object.fromEntries(files) };

writeGenerated('src/generated/cpp', {
  'sources.ts': Object.entries(constants)
    .map(([name, value]) => `export const ${name}: string = ${asJsonLiteral(value)};\n`)
    .join(''),
});

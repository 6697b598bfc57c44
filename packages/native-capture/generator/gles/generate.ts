import { emitPassive, emitTypeScript } from '../emit-typescript.js';
import { emitSignatures } from '../signatures.js';
import { writeGenerated } from '../write-generated.js';
import { glesApi } from './build-api.js';
import { reasonNotReplayed } from './command-overlay.js';
import { emitHeaders } from './emit-header.js';
import { emitPlayer } from './emit-player.js';
import { emitRecorder } from './emit-recorder.js';
import { readTables } from './tables.js';

const tables = readTables();
const gles = glesApi(tables);
for (const emit of [emitHeaders, emitSignatures, emitRecorder, emitPlayer]) {
  writeGenerated('build/generated/gles', emit(gles, tables));
}

const passive = gles.commands.map(({ names }) => names[0]).filter(reasonNotReplayed);
writeGenerated('src/generated/gles', {
  ...emitTypeScript(gles),
  // The enum types name each value once, and leave out what no parameter of theirs takes.
  'values.ts': `export const values = ${JSON.stringify(tables.constants, null, 1)};\n`,
  ...emitPassive(passive),
});

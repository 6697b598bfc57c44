import { emitPassive, emitTypeScript } from '../emit-typescript.js';
import { emitSignatures } from '../signatures.js';
import { writeGenerated } from '../write-generated.js';
import { openClApi, reasonIn } from './build-api.js';
import { NOT_REPLAYED } from './command-overlay.js';
import { emitHeader } from './emit-header.js';
import { emitPlayer } from './emit-player.js';
import { emitRecorder } from './emit-recorder.js';

const opencl = openClApi();
for (const emit of [emitHeader, emitSignatures, emitRecorder, emitPlayer]) {
  writeGenerated('build/generated/opencl', emit(opencl));
}
const passive = opencl.commands.map(({ names }) => names[0]).filter((name) => reasonIn(NOT_REPLAYED, name));
writeGenerated('src/generated/opencl', {
  ...emitTypeScript(opencl),
  ...emitPassive(passive),
});

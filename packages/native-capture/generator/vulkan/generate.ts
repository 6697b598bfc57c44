import { emitDecoders } from '../emit-decoders.js';
import { emitEncoders } from '../emit-encoders.js';
import { asJsonLiteral, emitPassive, emitTypeScript } from '../emit-typescript.js';
import { emitSignatures } from '../signatures.js';
import { writeGenerated } from '../write-generated.js';
import { tables, vulkanApi } from './build-api.js';
import { emitFacts } from './emit-facts.js';
import { emitHeaders } from './emit-header.js';
import { emitPlayer, reasonNotReplayed } from './emit-player.js';
import { emitRecorder } from './emit-recorder.js';
import { formatFacts } from './format-facts.js';

const vulkan = vulkanApi();
for (const emit of [emitHeaders, emitFacts, emitSignatures, emitEncoders, emitDecoders, emitRecorder, emitPlayer]) {
  writeGenerated('build/generated/vulkan', emit(vulkan));
}

const passive = vulkan.commands.filter(reasonNotReplayed).map(({ names }) => names[0]);
writeGenerated('src/generated/vulkan', {
  ...emitTypeScript(vulkan),
  ...emitPassive(passive),
  'formats.ts': `export const formats: string = ${asJsonLiteral(formatFacts(tables))};\n`,
});

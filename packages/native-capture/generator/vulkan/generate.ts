import { emitDecoders } from '../emit-decoders.js';
import { emitEncoders } from '../emit-encoders.js';
import { emitTypeScript } from '../emit-typescript.js';
import { emitSignatures } from '../signatures.js';
import { writeGenerated } from '../write-generated.js';
import { tables, vulkanApi } from './build-api.js';
import { emitHeaders } from './emit-header.js';
import { emitPlayer } from './emit-player.js';
import { emitRecorder } from './emit-recorder.js';
import { emitVulkanFacts } from './emit-vulkan-facts.js';

const vulkan = vulkanApi();
for (const emit of [emitHeaders, emitSignatures, emitEncoders, emitDecoders, emitRecorder, emitPlayer]) {
  writeGenerated('build/generated/vulkan', emit(vulkan));
}
writeGenerated('src/generated/vulkan', { ...emitTypeScript(vulkan), ...emitVulkanFacts(vulkan, tables) });

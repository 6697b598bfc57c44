// Writes build/generated (C++) and src/generated (TypeScript) from the model. Neither is committed.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { emitDecoders } from './emit-decoders.js';
import { emitEncoders } from './emit-encoders.js';
import { emitSettings } from './emit-settings.js';
import { emitTypeScript } from './emit-typescript.js';
import { emitSignatures } from './signatures.js';
import { tables, vulkanApi } from './vulkan/build-api.js';
import { emitHeaders } from './vulkan/emit-header.js';
import { emitPlayer } from './vulkan/emit-player.js';
import { emitRecorder } from './vulkan/emit-recorder.js';
import { emitVulkanFacts } from './vulkan/emit-vulkan-facts.js';

const root = fileURLToPath(new URL('..', import.meta.url));

/** Leaves an unchanged file alone, so that the native build does not start again. */
function write(folder: string, files: Record<string, string>): void {
  for (const [name, text] of Object.entries(files)) {
    const path = join(root, folder, name);
    mkdirSync(dirname(path), { recursive: true });
    if (!existsSync(path) || readFileSync(path, 'utf8') !== text) writeFileSync(path, text);
  }
}

write('build/generated', emitSettings());

const vulkan = vulkanApi();
for (const emit of [emitHeaders, emitSignatures, emitEncoders, emitDecoders, emitRecorder, emitPlayer]) {
  write('build/generated/vulkan', emit(vulkan));
}
write('src/generated/vulkan', { ...emitTypeScript(vulkan), ...emitVulkanFacts(vulkan, tables) });

import { existsSync, readdirSync } from 'node:fs';
import { inRepository } from './paths.js';

/** `1.3` is the system's lavapipe, which on Debian 13 is the same driver as `1.4`. */
export type Driver = '1.3' | '1.4' | 'swiftshader';

const SYSTEM_MANIFESTS = '/usr/share/vulkan/icd.d';

function manifestOf(driver: Driver): string {
  if (driver === '1.4') return inRepository('.tools/vulkan-1.4/icd.json');
  if (driver === 'swiftshader') return '/usr/lib/chromium/vk_swiftshader_icd.json';
  const names = existsSync(SYSTEM_MANIFESTS) ? readdirSync(SYSTEM_MANIFESTS) : [];
  return `${SYSTEM_MANIFESTS}/${names.find((name) => name.startsWith('lvp_icd')) ?? 'lvp_icd.json'}`;
}

/** The variables that choose a Vulkan driver, and a validation layer that knows its version. */
export function driverEnv(driver: Driver): Record<string, string> {
  const manifest = manifestOf(driver);
  if (!existsSync(manifest)) throw new Error(`${manifest} is missing: run scripts/setup.sh --tests`);
  const layers = driver !== '1.3' && { VK_LAYER_PATH: inRepository('.tools/vulkan-1.4/layers') };
  return { VK_ICD_FILENAMES: manifest, LIBGL_ALWAYS_SOFTWARE: '1', ...layers };
}

/** Runs OpenGL ES on top of the Vulkan driver. */
export const ZINK = { MESA_LOADER_DRIVER_OVERRIDE: 'zink', GALLIUM_DRIVER: 'zink', LIBGL_ALWAYS_SOFTWARE: '1' };

/** Leaves the Vulkan loader with no driver. */
export const NO_DRIVER = { VK_ICD_FILENAMES: '/nonexistent', VK_DRIVER_FILES: '/nonexistent' };

/** Puts the validation layer under any Vulkan program. */
export const VALIDATION = { VK_INSTANCE_LAYERS: 'VK_LAYER_KHRONOS_validation' };

/** The distinct ids of the validation errors in a program's output. */
export function validationErrors({ stdout, stderr }: { stdout: string; stderr: string }): string[] {
  const reports = `${stdout}\n${stderr}`.matchAll(/Validation Error: \[ (\S+) \]/g);
  return [...new Set(Array.from(reports, (report) => report[1]))].sort();
}

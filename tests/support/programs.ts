import { execFileSync } from 'node:child_process';
import type { Driver } from './drivers.js';
import { inRepository } from './paths.js';

const VULKAN_CASES = inRepository('tests/programs/build/vulkan-cases');

export interface VulkanCase {
  name: string;
  /** See tests/programs/README.md. */
  tags: string[];
  /** The oldest driver that runs it. */
  driver: Driver;
}

/** The project's own Vulkan programs, less those that have any of the given tags. */
export function vulkanCases(...without: string[]): VulkanCase[] {
  const lines = execFileSync(VULKAN_CASES, ['--list'], { encoding: 'utf8', timeout: 60_000 }).trim().split('\n');
  return lines
    .map((line) => line.split(' '))
    .map(([name, ...tags]): VulkanCase => ({ name, tags, driver: tags.includes('needs-1.4') ? '1.4' : '1.3' }))
    .filter(({ tags }) => process.env.THOROUGH || !tags.includes('for-cuts'))
    .filter(({ tags }) => !tags.some((tag) => without.includes(tag)));
}

/** The command that runs one of them: `vulkanCase('draw', { frames: 3 })`. It shows six frames by default. */
export function vulkanCase(
  name: string,
  options: { frames?: number; out?: string; seed?: number; script?: string } = {},
): string[] {
  return [VULKAN_CASES, name, ...Object.entries(options).flatMap(([option, value]) => [`--${option}`, `${value}`])];
}

/** The scenes of glmark2 that draw something. */
export const GLMARK_SCENES = (
  'build texture shading bump effect2d pulsar desktop buffer ideas jellyfish terrain shadow refract ' +
  'conditionals function loop'
).split(' ');

/** The command that shows `frames` frames of each scene. */
export function glmark(scenes: string[], frames: number, size = '160x120'): string[] {
  return ['glmark2-es2', '-s', size, ...scenes.flatMap((scene) => ['-b', `${scene}:nframes=${frames}:duration=3600`])];
}

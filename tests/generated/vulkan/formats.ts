import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type Driver, driverEnv, scratch, vulkanCase } from '../../support/index.js';
import { openInstance } from './device.js';
import { Sum } from './encode-call.js';
import { enumerant, registry } from './registry.js';
import { Script } from './script.js';

export interface Aspect {
  readonly name: string;
  /** The bytes of one texel block in a buffer. */
  readonly size: number;
  /** By how much a plane is narrower and lower than its image. */
  readonly divisors: readonly number[];
  /** What a view of this aspect alone has as its format. */
  readonly format: string;
}

export class Format {
  readonly kind: 'color' | 'depth' | 'compressed' | 'planar';
  readonly aspects: Aspect[];
  /** The width and height of a texel block. */
  readonly block: number;

  constructor(
    readonly name: string,
    private readonly features: { linear: number; optimal: number },
  ) {
    const { blockSize, blockExtent, depth, stencil, planes } = registry.formats[name];
    const whole = { divisors: [1, 1], format: name };
    this.block = blockExtent?.[0] ?? 1;
    this.kind = planes ? 'planar' : blockExtent ? 'compressed' : depth || stencil ? 'depth' : 'color';
    this.aspects = planes?.map((plane, index) => ({
      ...plane,
      name: `PLANE_${index}`,
      size: registry.formats[plane.format].blockSize,
    })) ?? [
      ...(this.kind === 'depth' ? [] : [{ ...whole, name: 'COLOR', size: blockSize }]),
      ...(depth ? [{ ...whole, name: 'DEPTH', size: depth === 16 ? 2 : 4 }] : []),
      ...(stencil ? [{ ...whole, name: 'STENCIL', size: 1 }] : []),
    ];
  }

  can(feature: string, tiling: 'linear' | 'optimal' = 'optimal'): boolean {
    return (this.features[tiling] & enumerant('VkFormatFeatureFlags', feature)) !== 0;
  }
}

/** How a shader sees an aspect of a format. */
export function classOf(format: string, aspect = 'COLOR'): 'FLOAT' | 'UINT' | 'SINT' {
  if (aspect === 'DEPTH') return 'FLOAT';
  return format.includes('_UINT') ? 'UINT' : format.includes('_SINT') ? 'SINT' : 'FLOAT';
}

/** Vulkan 1.3 and no extension. Left out are those that no shader here can read, and those that pair two texels. */
const CANDIDATES = Object.keys(registry.formats).filter(
  (name) =>
    !/SCALED|R64|_(KHR|EXT|IMG|NV|ARM)$|X6|X4|A1B5G5R5|_A8_UNORM|444/.test(name) &&
    (!name.includes('422') || name.includes('PLANE')),
);

const asked = new Map<Driver, Format[]>();

/** The formats whose images the driver can copy and sample. */
export function formatsOf(driver: Driver): Format[] {
  if (asked.has(driver)) return asked.get(driver) as Format[];
  const [script, folder] = [new Script(0), scratch()];
  const lines = script.opening;
  const { physicalDevice } = openInstance(script, lines);
  const answer = script.variable('answer');
  lines.host('allocateHost', [4096], answer);
  for (const format of CANDIDATES) {
    lines.vk('vkGetPhysicalDeviceFormatProperties', { physicalDevice, format, pFormatProperties: new Sum(answer) });
    lines.host('log', [0, 0, answer, 8]);
  }
  const [input, output] = [join(folder, 'script.txt'), join(folder, 'features.txt')];
  writeFileSync(input, script.text(1));
  const [program, ...args] = vulkanCase('scripted', { script: input });
  execFileSync(program, args, { env: { ...process.env, ...driverEnv(driver), READ_BACKS: output }, timeout: 120_000 });
  const answers = readFileSync(output, 'utf8').split('\n');
  const formats = CANDIDATES.map((name, index) => {
    const [, , linear, optimal] = answers[index].split(' ').map(Number);
    return new Format(name, { linear, optimal });
  }).filter((format) => ['TRANSFER_SRC', 'TRANSFER_DST', 'SAMPLED_IMAGE'].every((feature) => format.can(feature)));
  asked.set(driver, formats);
  return formats;
}

import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { CARBON, carbon, GLMARK_SCENES, glmark, run, scratch, vulkanCase } from '../tests/support/index.js';

/** A program to record, with the commands that record it and the files that they leave. */
export class Workload {
  readonly trace: string;
  readonly peerTrace: string;

  constructor(
    readonly alone: string[],
    readonly frames: number,
    private readonly api: 'vulkan' | 'gles' = 'vulkan',
  ) {
    const folder = scratch();
    this.trace = join(folder, 'trace.pvrcbn');
    this.peerTrace = join(folder, api === 'vulkan' ? 'peer.gfxr' : 'peer.trace');
  }

  get record(): string[] {
    return [CARBON, 'record', '-o', this.trace, '--', ...this.alone];
  }

  get peerRecord(): string[] {
    if (this.api === 'gles') return ['apitrace', 'trace', '--api', 'egl', '-o', this.peerTrace, ...this.alone];
    const variables = ['VK_INSTANCE_LAYERS=VK_LAYER_LUNARG_gfxreconstruct', 'GFXRECON_CAPTURE_FILE_TIMESTAMP=false'];
    return ['env', ...variables, `GFXRECON_CAPTURE_FILE=${this.peerTrace}`, ...this.alone];
  }

  /** Makes the traces that are not there yet. A recorder that left frames out would look fast, so they are counted. */
  async recorded(withPeer: boolean): Promise<this> {
    const options = { window: true, seconds: 1800 };
    if (!existsSync(this.trace)) await run(this.record, options);
    if (withPeer && !existsSync(this.peerTrace)) await run(this.peerRecord, options);
    const { frames, complete } = JSON.parse((await carbon(['info', '--json', this.trace])).stdout);
    if (frames.count !== this.frames || !complete) {
      throw new Error(
        `the trace of ${this.alone.join(' ')} is incomplete, with ${frames.count} frames of ${this.frames}`,
      );
    }
    return this;
  }
}

export const megabytesOf = (path: string): number => statSync(path).size / 1e6;

const known = new Map<string, Workload>();

/** Rows that use the same program share its traces. */
function shared(...definition: ConstructorParameters<typeof Workload>): Workload {
  const key = definition[0].join(' ');
  const workload = known.get(key) ?? new Workload(...definition);
  known.set(key, workload);
  return workload;
}

/** One of the cases in tests/programs/cases/benchmarks.cpp. */
export const vulkanLoad = (name: string, frames = 200) => shared(vulkanCase(`bench-${name}`, { frames }), frames);
export const ideas = () => shared(glmark(['ideas'], 5000, '64x64'), 5000, 'gles');
export const allScenes = () => shared(glmark(GLMARK_SCENES, 10, '320x240'), 10 * GLMARK_SCENES.length, 'gles');

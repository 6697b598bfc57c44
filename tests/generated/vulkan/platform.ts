import { type Driver, driverEnv, inRepository } from '../../support/index.js';
import { Dice } from './dice.js';
import { type Format, formatsOf } from './formats.js';

/** What the programs of one batch have in common. */
export interface Platform {
  readonly driver: Driver;
  /** On tests/programs/discrete-driver. */
  readonly discrete: boolean;
  readonly env: Record<string, string>;
  /** A few of each kind. The driver compiles code for each that is used, which would else take most of the time. */
  readonly formats: Format[];
  readonly dynamicRendering: boolean;
  /** The second device has an instance of its own. */
  readonly twoInstances: boolean;
  /** How many programs run at the same time. */
  readonly threads: number;
  /** Submissions may still be waiting for the host when a frame ends. Nothing on such a device can be baked. */
  readonly blockedAtCut: boolean;
  /** Frames with no work, just before the range. A live tracker forgets old work that it can read back instead. */
  readonly idleFrames: number;
  readonly keepUnused: boolean;
  readonly range: { first: number; last: number };
}

export function platformOf(variant: number): Platform {
  const dice = new Dice(variant);
  const driver = variant % 4 === 1 ? '1.3' : '1.4';
  const discrete = variant % 2 === 0;
  const wrapping = {
    VK_ICD_FILENAMES: inRepository('tests/programs/discrete-driver/icd.json'),
    WRAPPED_DRIVER: inRepository('.tools/vulkan-1.4/driver/libvulkan_lvp.so'),
  };
  const some = (count: number, fits: (format: Format) => boolean) => dice.some(formatsOf(driver).filter(fits), count);
  const drawn = (format: Format) => format.kind === 'color' && format.can('COLOR_ATTACHMENT');
  const first = 2 + dice.below(2);
  return {
    driver,
    discrete,
    // Lavapipe's threads and its optimiser take longer than such small work does.
    env: { LP_NUM_THREADS: '0', GALLIVM_PERF: 'nopt', ...driverEnv(driver), ...(discrete && wrapping) },
    formats: [
      ...some(1, (format) => drawn(format) && format.aspects[0].size === 4 && format.can('STORAGE_IMAGE')),
      ...some(4, drawn),
      ...some(1, (format) => format.kind === 'color' && !drawn(format)),
      ...some(1, (format) => format.kind === 'depth' && format.aspects.length === 2),
      ...some(1, (format) => format.kind === 'depth' && format.aspects.length === 1),
      ...some(1, (format) => format.kind === 'compressed'),
      ...some(1, (format) => format.kind === 'planar'),
    ],
    dynamicRendering: variant % 3 !== 1,
    twoInstances: dice.oneIn(2),
    threads: variant % 5 === 3 ? 3 : 1,
    blockedAtCut: variant % 7 === 5,
    idleFrames: variant % 3 === 0 && variant % 7 !== 5 ? 20 : 0,
    keepUnused: variant % 5 === 2,
    range: { first, last: first + dice.below(2) },
  };
}

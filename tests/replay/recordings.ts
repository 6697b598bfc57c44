import { join } from 'node:path';
import { record, replay } from '@pvrcbn/native-capture/node';
import { display, driverEnv, inRepository, scratch, witnessEnv } from '../support/index.js';

export const cube = (frames: number) => ['vkcube', '--c', `${frames}`, '--width', '160', '--height', '120'];

export const OTHER_DEVICE = 'VK_LAYER_CARBON_other_device';
/** Lets the loader find that layer, as well as the system's. */
export const WITH_OTHER_DEVICE = { VK_ADD_LAYER_PATH: inRepository('tests/programs/other-device') };

/** Records a program. `shown` is the folder of the frames that it really showed. */
export async function recorded(command: string[], { driver = '1.3', env = {}, options = {} } = {}) {
  const [trace, shown] = [join(scratch(), 'trace.pvrcbn'), join(scratch(), 'shown')];
  const { status } = await record(command, {
    ...{ output: trace, options, stdio: 'ignore', signal: AbortSignal.timeout(120_000) },
    env: { ...process.env, ...driverEnv(driver), ...(await display()), ...witnessEnv(shown), ...env },
  });
  if (status !== 0) throw new Error(`${command.join(' ')} exited with ${status}`);
  return { trace, shown };
}

/** Replays offscreen. `folder` holds every frame. */
export async function replayed(source, { driver = '1.3', env = {}, ...options } = {}) {
  const folder = scratch();
  const given = { offscreen: true, screenshotDir: folder, env: { ...driverEnv(driver), ...env }, ...options };
  return { folder, ...(await replay(source, given)) };
}

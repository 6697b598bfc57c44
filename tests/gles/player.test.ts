import { replay } from '@pvrcbn/native-capture/node';
import { expect, it } from 'vitest';
import { createContext, MAKE_CURRENT, nativeBufferOutlivingItsImage, writtenCalls } from './written-calls.js';

it('names its device, however many contexts exist when the first becomes current', async () => {
  const { problems, devices } = await replay(writtenCalls(createContext(4), MAKE_CURRENT), { offscreen: true });
  expect({ problems, devices }).toEqual({ problems: [], devices: [expect.stringContaining('llvmpipe')] });
});

it.each(['0', 'llvmpipe'])('plays on the device that %s chooses', async (device) => {
  const { problems, devices } = await replay(writtenCalls(createContext(4), MAKE_CURRENT), { offscreen: true, device });
  expect({ problems, devices }).toEqual({ problems: [], devices: [expect.stringContaining('llvmpipe')] });
});

it('writes to a native buffer after its EGL image is destroyed', async () => {
  const shown: number[][] = [];
  const { problems } = await replay(nativeBufferOutlivingItsImage(), {
    offscreen: true,
    screenshots: 'all',
    onScreenshot: ({ pixels }) => void shown.push([...pixels]),
  });
  expect({ problems, shown }).toEqual({ problems: [], shown: [[10, 20, 30]] });
});

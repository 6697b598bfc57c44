import { expect, it } from 'vitest';
import { frameRange } from '../support/index.js';
import { expectReplays } from '../trim/cuts.js';
import { callsIn, recordCase } from './recorded.js';

it.each(['plug-in', 'deep-plug-in', 'lazy-deep-plug-in'])('records each way in which a %s draws', async (name) => {
  const whole = await recordCase(name, { frames: 1 });
  expect((await callsIn(whole.trace)).filter((call) => call.name.startsWith('glDrawArrays'))).toHaveLength(7);
  await expectReplays(whole, whole.trace, frameRange(0, 0));
});

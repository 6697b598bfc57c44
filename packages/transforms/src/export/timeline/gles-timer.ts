import type { Call } from '@pvrcbn/format';
import { gles } from '@pvrcbn/native-capture/gles';
import { callsBeside } from '../../core/calls-beside.js';
import type { Replacement } from '../../core/rewrite.js';
import { isDraw } from '../../model/gles/calls.js';
import { GlesModel } from '../../model/gles/gles-model.js';
import type { DeviceTimer, Span } from './device-timer.js';

const OTHER_WORK = /^gl(Clear$|ClearBuffer|Blit|Dispatch|GenerateMipmap|Copy(Tex|Image|Buffer))/;

export class GlesTimer implements DeviceTimer {
  readonly spans: Span[] = [];
  readings = 0;
  readonly #model = new GlesModel();

  step(call: Call, timed: boolean): Replacement {
    const { name, number, frame } = call;
    if (!this.#model.observe(call) || !timed || number === null || !(isDraw(name) || OTHER_WORK.test(name)))
      return call;
    this.spans.push({
      track: 'OpenGL ES',
      name,
      address: [number],
      frame,
      start: this.readings++,
      end: this.readings++,
      period: 1,
    });
    const mark = callsBeside(gles, call)('carbonGlTimestamp', {});
    return [mark, call, mark];
  }

  /** The player sends the readings unasked. */
  finish(): Call[] {
    return [];
  }
}

import type { StartEdit } from '../experiment.js';
import { contextEdit } from './context-edit.js';

export const glesOnePixelViewport: StartEdit = () =>
  contextEdit(
    ({ call, given }) => {
      if (call.name === 'glViewport') return given.with({ width: 1, height: 1 });
      if (call.name === 'glViewportIndexedfOES') return given.with({ w: 1, h: 1 });
      if (call.name !== 'glViewportArrayvOES' && call.name !== 'glViewportIndexedfvOES') return undefined;
      return given.with({ v: call.args.v?.map((value, at) => (at % 4 < 2 ? value : 1)) });
    },
    (make) => [make('glViewport', { width: 1, height: 1 })],
  );

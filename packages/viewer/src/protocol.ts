export type * from '../../transforms/src/inspect/view/protocol.js';

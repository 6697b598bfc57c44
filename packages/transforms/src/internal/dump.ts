// What `carbon dump` needs. It loads no API model, so it starts several times quicker than the index.
export { dumpCalls } from '../inspect/dump-calls.js';
export { matchingNames } from '../inspect/select-calls.js';
export { toJson } from '../inspect/to-json.js';

// What `carbon info` needs. It loads no API model, so it starts several times quicker than the index.
export { summarise } from '../inspect/summary/summarise.js';
export { summaryText } from '../inspect/summary/summary-text.js';
export { toJson } from '../inspect/to-json.js';

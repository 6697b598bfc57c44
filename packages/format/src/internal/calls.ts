// What the other packages need of calls beyond the public interface.
export { asEncoded, UnplacedCall } from '../call.js';
export { CallLog } from '../call-log.js';
export { CallRun, offerRuns, runsOf } from '../call-run.js';
export { describeInexact, distinctInexact, type Inexact, inexactOf } from '../inexact.js';
export { decodeText, encodeText } from '../lossless-text.js';
export { dataOf, firstHandle, sameBytes } from '../peek-call.js';
export { pipeCalls } from '../pipe-calls.js';
export { checkSignature } from '../signature.js';

// What the other packages need of files beyond the public interface.
export { ArrivingCalls } from '../arriving/arriving-calls.js';
export { ArrivingParts } from '../arriving/arriving-parts.js';
export { folderProperties } from '../arriving/folder-properties.js';
export { writeSlices } from '../arriving/write-slices.js';
export { discardDraft, draftBeside, makeTemporaryFolder, removeStaleDrafts } from '../node/drafts.js';
export { prepareFolder, publish, withDraft } from '../node/publish.js';
export { refuseOverwrite } from '../node/refuse-overwrite.js';
export { writeFailure } from '../node/write-failure.js';

// The reader of the recorder's configuration, for the other files that people type.
export { readOptions } from '../options/configuration.js';
export { folded, parseValue } from '../options/parse-value.js';
export { membersOf, parseSavedJson, type SavedMember, type SavedValue } from '../options/saved-json.js';
export { decodeSavedText, LINE_END } from '../options/saved-text.js';

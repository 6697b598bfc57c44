// What `carbon trim` needs. It loads only the models of the APIs that a trace uses.
export { trimFile } from '../files/trim-file.js';

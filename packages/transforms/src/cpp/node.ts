export { type CppExport, type ExportCppOptions, exportCpp } from './export-cpp.js';

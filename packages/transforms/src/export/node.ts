export { exportImages, exportShaders, exportText } from './export-files.js';
export { type ImageAt, type ImagesAtOptions, imagesAt, pictureAt } from './images-at.js';
export { type TimelineOptions, timeline } from './timeline/timeline.js';

export * from '@pvrcbn/format/node';
export * from '@pvrcbn/native-capture/node';
export * from '@pvrcbn/transforms/node';

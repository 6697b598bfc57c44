export * from '@pvrcbn/format';
export * from '@pvrcbn/framespec';
export * from '@pvrcbn/native-capture';
export * from '@pvrcbn/transforms';

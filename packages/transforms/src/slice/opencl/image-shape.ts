import { CL, type cl_image_desc, type cl_image_format } from '@pvrcbn/native-capture/opencl';

const CHANNELS: [number, number[]][] = [
  [1, [CL.CL_R, CL.CL_A, CL.CL_INTENSITY, CL.CL_LUMINANCE, CL.CL_DEPTH]],
  [2, [CL.CL_RG, CL.CL_RA, CL.CL_Rx]],
  [3, [CL.CL_RGB, CL.CL_sRGB, CL.CL_RGx]],
];

const CHANNEL_BYTES: [number, number[]][] = [
  [1, [CL.CL_SNORM_INT8, CL.CL_UNORM_INT8, CL.CL_SIGNED_INT8, CL.CL_UNSIGNED_INT8]],
  [2, [CL.CL_SNORM_INT16, CL.CL_UNORM_INT16, CL.CL_SIGNED_INT16, CL.CL_UNSIGNED_INT16, CL.CL_HALF_FLOAT]],
];

const PACKED_BYTES: [number, number[]][] = [
  [2, [CL.CL_UNORM_SHORT_565, CL.CL_UNORM_SHORT_555]],
  [4, [CL.CL_UNORM_INT_101010, CL.CL_UNORM_INT_101010_2]],
];

const lookUp = (table: [number, number[]][], key: number): number | undefined =>
  table.find(([, keys]) => keys.includes(key))?.[0];

export function texelSize({ image_channel_order: order, image_channel_data_type: type }: cl_image_format): number {
  return lookUp(PACKED_BYTES, type) ?? (lookUp(CHANNELS, order) ?? 4) * (lookUp(CHANNEL_BYTES, type) ?? 4);
}

/** The region of a copy of all of the image. */
export function extentOf(image: cl_image_desc): [number, number, number] {
  const [width, height, depth, layers] = [
    image.image_width,
    image.image_height,
    image.image_depth,
    image.image_array_size,
  ].map(Number);
  const others: Record<number, [number, number]> = {
    [CL.CL_MEM_OBJECT_IMAGE1D_ARRAY]: [layers, 1],
    [CL.CL_MEM_OBJECT_IMAGE2D]: [height, 1],
    [CL.CL_MEM_OBJECT_IMAGE2D_ARRAY]: [height, layers],
    [CL.CL_MEM_OBJECT_IMAGE3D]: [height, depth],
  };
  return [width, ...(others[image.image_type] ?? [1, 1])];
}

import type { Call } from '@pvrcbn/format';
import { CL, type cl_image_desc, type cl_image_format } from '@pvrcbn/native-capture/opencl';

const ORDERS = [
  'R',
  'A',
  'RG',
  'RA',
  'RGB',
  'RGBA',
  'BGRA',
  'ARGB',
  'ABGR',
  'sRGBA',
  'sBGRA',
  'INTENSITY',
  'LUMINANCE',
  'DEPTH',
] as const;

const TYPES = {
  SNORM_INT8: [8, 'SNORM'],
  SNORM_INT16: [16, 'SNORM'],
  UNORM_INT8: [8, 'UNORM'],
  UNORM_INT16: [16, 'UNORM'],
  SIGNED_INT8: [8, 'SINT'],
  SIGNED_INT16: [16, 'SINT'],
  SIGNED_INT32: [32, 'SINT'],
  UNSIGNED_INT8: [8, 'UINT'],
  UNSIGNED_INT16: [16, 'UINT'],
  UNSIGNED_INT32: [32, 'UINT'],
  HALF_FLOAT: [16, 'SFLOAT'],
  FLOAT: [32, 'SFLOAT'],
} as const;

function formatName({ image_channel_order, image_channel_data_type }: cl_image_format): string {
  const order = ORDERS.find((name) => CL[`CL_${name}`] === image_channel_order);
  const type = (Object.keys(TYPES) as (keyof typeof TYPES)[]).find(
    (name) => CL[`CL_${name}`] === image_channel_data_type,
  );
  if (!order || !type) return 'unknown';
  const [bits, kind] = TYPES[type];
  const channels = /^s?([RGBA]+)$/.exec(order)?.[1] ?? 'D';
  return `${channels.replace(/./g, `$&${bits}`)}_${kind}`;
}

/** The first slice of the image that a call creates, if it creates one. */
export function imageLayout({ name, args }: Call): { width: number; height: number; format: string } | undefined {
  if (!name.startsWith('clCreateImage')) return undefined;
  const { image_width, image_height, image_type } = (args.image_desc ?? args) as cl_image_desc;
  const isRow = [CL.CL_MEM_OBJECT_IMAGE1D, CL.CL_MEM_OBJECT_IMAGE1D_ARRAY, CL.CL_MEM_OBJECT_IMAGE1D_BUFFER].includes(
    image_type,
  );
  return {
    width: Number(image_width),
    height: isRow ? 1 : Number(image_height),
    format: formatName(args.image_format as cl_image_format),
  };
}

import type { Call } from '@pvrcbn/format';
import type { cl_image_desc, cl_image_format, OpenClCall } from '@pvrcbn/native-capture/opencl';
import { enumName } from '../../core/enum-name.js';
import { failed } from '../../model/opencl/failed.js';
import { freedSvm } from '../../model/opencl/references.js';
import type { MemoryLedger, MemoryReader } from './memory-ledger.js';

function formatNames(call: Call): [order: string, type: string] {
  const format = call.args.image_format as cl_image_format;
  return [
    enumName(call, 'cl_channel_order', format.image_channel_order),
    enumName(call, 'cl_channel_type', format.image_channel_data_type),
  ];
}

function texelBytes([order, type]: [string, string]): number {
  if (/_5\d5$/.test(type)) return 2;
  if (/101010|INT24/.test(type)) return 4;
  const channels = /^CL_s?([RGBAx]+)$/.exec(order)?.[1].length ?? 1;
  return channels * (/8$/.test(type) ? 1 : /16$|HALF/.test(type) ? 2 : 4);
}

export class OpenClMemory implements MemoryReader {
  readonly names =
    /^cl(Create(Buffer|Image([23]D)?)(WithProperties)?|(Retain|Release)MemObject|SVMAlloc|(Enqueue)?SVMFree)$|^carbonPlaceInSVM$/;
  readonly #references = new Map<number, number>();

  constructor(private readonly ledger: MemoryLedger) {}

  read(call: Call): void {
    if (call.name.includes('SVM')) {
      this.#readSvm(call as OpenClCall);
      return;
    }
    if (call.name.startsWith('clCreate')) {
      if (call.result) this.#create(call, call.result as number);
      return;
    }
    const id = call.args.memobj as number;
    const references = (this.#references.get(id) ?? 0) + (call.name === 'clRetainMemObject' ? 1 : -1);
    if (references > 0) this.#references.set(id, references);
    else {
      this.#references.delete(id);
      this.ledger.remove(id);
    }
  }

  #readSvm(call: OpenClCall): void {
    if (failed(call)) return;
    if (call.name === 'clSVMAlloc')
      this.ledger.set('cl_svm', call.result, Number(call.args.size), 'shared virtual memory');
    if (call.name === 'carbonPlaceInSVM') this.ledger.remove(call.args.memobj);
    for (const id of freedSvm(call)) this.ledger.remove(id);
  }

  #create(call: Call, id: number): void {
    this.#references.set(id, 1);
    if (call.name.startsWith('clCreateBuffer')) {
      this.ledger.set('cl_mem', id, Number(call.args.size), 'buffer');
      return;
    }
    const image = (call.args.image_desc ?? call.args) as Partial<cl_image_desc>;
    // It shares the bytes of the buffer or image that it was made from.
    if (image.mem_object) return;
    const sides = [image.image_width, image.image_height, image.image_depth, image.image_array_size]
      .map(Number)
      .filter((side, at) => !at || side > 1);
    const format = formatNames(call);
    const bytes = sides.reduce((product, side) => product * side, texelBytes(format));
    this.ledger.set('cl_mem', id, bytes, `${sides.join('x')} ${format.join(' ')}`);
  }
}

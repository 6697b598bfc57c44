import type { Call } from '@pvrcbn/format';
import { CallLog } from '@pvrcbn/format/internal/calls';
import type { Box } from '../../core/box.js';
import { IntervalMap } from '../../core/interval-map.js';
import { contains } from '../box-contents.js';
import type { Setup } from '../setup.js';
import type { StateTracker } from '../state-tracker.js';
import { type Clock, Step } from '../step.js';
import type { TrackedObject } from '../tracked-object.js';
import { Written } from '../written.js';
import type { Binding, DescriptorSet } from './descriptors.js';
import type { Arrangement, Image, Layouts, Subresources } from './image.js';
import type { Buffer, Memory, MemoryRange } from './memory.js';
import type { Device, Queue } from './objects.js';
import type { RowPadding } from './row-padding.js';
import { SetupWriter, type Upload } from './setup-writer.js';
import type { SparseImage } from './sparse-image.js';
import { usableEntries } from './usable-descriptors.js';

type Size = number | bigint;

/** The smallest piece of device work that can be repeated alone: a transfer, a dispatch, a render pass or a query's span. */
export class Work extends Step {
  /** Commands from before the work that set state which it uses. */
  readonly state = new CallLog();
  readonly commands = new CallLog();
  /** Its one command is a call on the host. */
  onHost = false;
  /** Stands in for the commands when all that they read is known. */
  upload: Upload | undefined;
  /** It draws or dispatches. */
  shades = false;
  /** It only uploads, clears or derives mip levels, so a bake has nothing to gain by replacing it. */
  plain = false;
  readonly layouts = new Map<Arrangement, { readonly image: Image; readonly before: Layouts; after: Layouts }>();
  readonly bindings: { readonly set: DescriptorSet; readonly number: number; readonly binding: Binding }[] = [];
  /** The memory that it reads or writes. */
  readonly touched: MemoryRange[] = [];
  /** To be reset first. */
  readonly queries: { readonly queryPool: number; readonly firstQuery: number; readonly queryCount: number }[] = [];

  constructor(
    clock: Clock,
    readonly device: Device,
    readonly queue: Queue | undefined,
  ) {
    super(clock);
  }

  override dependencies(): Iterable<Step> {
    const entries = this.bindings.flatMap(({ binding }) => usableEntries(binding, this.order));
    return [...this.needs, ...entries.flatMap(([, { target, sampler }]) => [target ?? [], sampler ?? []].flat())];
  }

  override write(setup: Setup): AsyncIterable<Call> {
    return setup.local(SetupWriter).work(this);
  }
}

/** Copies that feed each other from frame to frame are not plain. */
const isPlainSource = ({ by, frame }: Written, reader: Work): boolean =>
  by instanceof Work && by.plain && (frame === reader.frame || by.upload !== undefined);

/** Gathers what one piece of work reads and writes, and applies it to the state. */
export class WorkBuilder {
  readonly work: Work;
  readonly #needs = new Set<Step>();
  /** The sparse binds that its writes go through, and the first transitions of its images. */
  readonly #binds = new Set<Step>();
  readonly #written = new Map<TrackedObject, Written>();
  readonly #reads = new Map<Memory, IntervalMap<true>>();
  readonly #writes = new Map<Memory, IntervalMap<Written | null>>();
  /** Some of the memory that it writes keeps its earlier bytes. */
  #preserves = false;

  constructor(
    private readonly tracker: StateTracker,
    device: Device,
    queue: Queue | undefined,
  ) {
    this.work = new Work(tracker, device, queue);
    this.need(queue ?? device);
  }

  need(step: Step | undefined): void {
    if (step && !(step instanceof Written && step.by === this.work)) this.#needs.add(step);
  }

  /** Some drivers follow every descriptor of a bound set, used or not, so the set-up writes them all. */
  bindSet(set: DescriptorSet): void {
    if (this.#needs.has(set)) return;
    this.need(set);
    for (const [number, binding] of set.table.bindings) {
      binding.frozen = true;
      this.work.bindings.push({ set, number, binding });
    }
  }

  /** Stands for what this work leaves in an object. */
  writtenTo(object: TrackedObject, bakeable: boolean): Written {
    if (!this.#written.has(object)) this.#written.set(object, new Written(this.tracker, this.work, object, bakeable));
    return this.#written.get(object) as Written;
  }

  readMemory({ memory, begin, end }: MemoryRange): void {
    if (!this.#reads.has(memory)) this.#reads.set(memory, new IntervalMap());
    this.#reads.get(memory)?.set(begin, end, true);
  }

  readBuffer(buffer: Buffer | undefined, offset?: Size, size?: Size): void {
    this.need(buffer);
    if (buffer?.sparse) for (const bind of buffer.binds(offset, size)) this.need(bind);
    for (const range of buffer?.ranges(offset, size) ?? []) this.readMemory(range);
    const overrun = buffer?.overrun(offset, size);
    if (overrun) this.readMemory(overrun);
  }

  /** Every byte is written. */
  writeBuffer(buffer: Buffer | undefined, offset?: Size, size?: Size): void {
    this.need(buffer);
    if (buffer?.sparse) for (const bind of buffer.binds(offset, size)) this.#binds.add(bind);
    for (const range of buffer?.ranges(offset, size) ?? [])
      this.#writeMemory(range, this.writtenTo(range.memory, true));
    const overrun = buffer?.overrun(offset, size);
    if (!overrun) return;
    this.#preserve(overrun);
    this.#writeMemory(overrun, this.writtenTo(overrun.memory, true));
  }

  /** Any of the bytes may be read or written. */
  modifyBuffer(buffer: Buffer | undefined, offset?: Size, size?: Size): void {
    this.readBuffer(buffer, offset, size);
    this.writeBuffer(buffer, offset, size);
  }

  /** Call this before the work changes the image's layout. */
  touch(image: Image): void {
    this.need(image);
    if (this.work.layouts.has(image.arrangement)) return;
    this.work.layouts.set(image.arrangement, { image, before: image.layouts, after: image.layouts });
    this.work.touched.push(...image.placed);
    if (image.arrangement.firstTransition) this.#binds.add(image.arrangement.firstTransition);
    for (const bind of image.sparse?.opaqueBinds() ?? []) this.#binds.add(bind);
    image.queue = this.work.queue ?? image.queue;
  }

  readImage(image: Image | undefined, range: Subresources, box?: Box): void {
    if (!image) return;
    this.touch(image);
    if (image.sparse) {
      this.#useSparse(image, image.sparse, range, box, false);
      return;
    }
    if (image.inMemory) for (const place of image.placed) this.readMemory(place);
    for (const each of image.subresources(range)) {
      for (const written of image.contents.get(each)?.read(box) ?? []) {
        this.need(written);
        image.noteUse(written);
      }
    }
  }

  /** Every texel of the box is written. */
  writeImage(image: Image | undefined, range: Subresources, box?: Box): void {
    if (!image) return;
    this.touch(image);
    if (image.sparse) {
      this.#useSparse(image, image.sparse, range, box, true);
      return;
    }
    const [subresources, { inMemory }] = [image.subresources(range), image];
    let whole = !image.disjoint && subresources.length === image.layouts.length;
    for (const each of subresources) {
      const all = image.boxOf(each);
      const cut = all.map((most, at) => (!box ? most : at < 3 ? box[at] : Math.min(box[at], most))) as unknown as Box;
      whole &&= contains(cut, all);
      if (!inMemory) image.contentsOf(each).write(cut, this.writtenTo(image, image.bakeable));
    }
    for (const place of image.placed) {
      if (inMemory && !whole) this.#preserve(place);
      if (image.padding) this.#preservePadding(image.padding, place);
      if (inMemory || !image.disjoint) this.#writeMemory(place, inMemory ? this.writtenTo(place.memory, true) : null);
    }
  }

  /** Any texel of the box may be read or written. */
  modifyImage(image: Image | undefined, range: Subresources, box?: Box): void {
    this.readImage(image, range, box);
    this.writeImage(image, range, box);
  }

  /** Memory is read as it was before the work, even where the work wrote it first. */
  finish(): Work {
    const { work } = this;
    for (const [memory, reads] of this.#reads) {
      for (const { begin, end } of reads.within()) {
        work.touched.push({ memory, begin, end });
        for (const step of memory.contents.read(begin, end)) this.need(step);
      }
    }
    for (const [memory, writes] of this.#writes) {
      for (const { begin, end, value } of writes.within()) {
        if (value) work.touched.push({ memory, begin, end });
        memory.contents.deviceWrite(begin, end, value);
      }
    }
    for (const [{ layouts }, change] of work.layouts) change.after = layouts;
    for (const log of [work.state, work.commands]) log.seal();
    work.needs = [...this.#needs, ...this.#binds];
    // An upload stands alone, and would lose those bytes.
    if (this.#preserves) work.upload = undefined;
    work.plain = !work.shades && work.needs.every((step) => !(step instanceof Written) || isPlainSource(step, work));
    this.tracker.run(work);
    // The kept frames needed the upload's source. A set-up that repeats it will not.
    if (work.upload) work.needs = [work.queue ?? work.device, work.upload.target, ...this.#binds];
    return work;
  }

  #preserve(range: MemoryRange): void {
    this.#preserves = true;
    this.readMemory(range);
  }

  #preservePadding(padding: RowPadding, place: MemoryRange): void {
    // A live tracker may forget what lies beneath, but reads the padding back with the texels.
    if (this.tracker.live) this.readMemory(place);
    else for (const step of padding.beneath(place, this.writtenTo(place.memory, true))) this.need(step);
    this.#preserves = true;
  }

  #useSparse(image: Image, sparse: SparseImage, range: Subresources, box: Box | undefined, writes: boolean): void {
    const use = (place: MemoryRange, covered: boolean): void => {
      if (!writes) this.readMemory(place);
      else if (!covered) this.#preserve(place);
      if (writes) this.#writeMemory(place, this.writtenTo(place.memory, true));
    };
    const subresources = image.subresources(range);
    for (const each of subresources) {
      for (const { place, bind, box: own } of sparse.blocks(each, box)) {
        this.#binds.add(bind);
        // Depth and stencil may share a block.
        if (place?.memory.alive) use(place, image.aspects.length === 1 && (!box || contains(box, own)));
      }
    }
    if (!subresources.some((each) => sparse.isOpaque(each))) return;
    const whole = subresources.length === image.layouts.length && (!box || contains(box, image.boxOf(0)));
    for (const place of sparse.opaque.within()) use(place, whole);
  }

  #writeMemory({ memory, begin, end }: MemoryRange, written: Written | null): void {
    if (!this.#writes.has(memory)) this.#writes.set(memory, new IntervalMap());
    this.#writes.get(memory)?.set(begin, end, written);
  }
}

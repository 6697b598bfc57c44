// The public face of the state models.
import type { Call } from '@pvrcbn/format';

/** An API object that has been created, and not yet destroyed. */
export interface LiveObject {
  readonly id: number;
  /** Such as `VkImage`, `GLTexture` or `cl_mem`. */
  readonly type: string;
  /** The debug name that the program gave it. For an OpenCL kernel, the name of its function. */
  readonly name: string | undefined;
  /** The call that created it, or that first returned it. */
  readonly createdBy: Call;
}

/** The work that a call gives to the device. A `transfer` is a copy, blit, resolve, fill, upload or read-back. */
export type Action = 'draw' | 'dispatch' | 'clear' | 'transfer' | 'beginPass' | 'present';

/** How an action reaches a resource. With `address`, a shader may reach the buffer through a pointer. */
export type Usage =
  | 'sampled'
  | 'sampler'
  | 'storage'
  | 'uniform'
  | 'address'
  | 'vertex'
  | 'index'
  | 'indirect'
  | 'transformFeedback'
  | 'attachment'
  | 'inputAttachment'
  | 'transfer'
  | 'present';

export interface ResourceUse {
  /** The id of an image, texture, renderbuffer, surface, buffer or sampler. It is never that of a view. */
  readonly resource: number;
  /** The image view, buffer view or OpenCL sub-buffer through which it is reached. */
  readonly view?: number;
  readonly usage: Usage;
  /** The result may depend on its contents. */
  readonly reads: boolean;
  /** Its contents may change. */
  readonly writes: boolean;
  /** The index of a Vulkan descriptor set. */
  readonly set?: number;
  /** A Vulkan binding, an OpenGL ES unit or binding point, or the index of a kernel argument. */
  readonly binding?: number;
  /** The place in an array of Vulkan descriptors. */
  readonly element?: number;
}

/** What a call sees, before it takes effect. It holds until the next call, and the values read from it can be kept. */
export interface TraceState {
  /** Undefined for a call that gives the device no such work. */
  readonly action: Action | undefined;
  /**
   * What a draw or dispatch runs: a Vulkan pipeline, an OpenGL ES program or program pipeline, or an OpenCL kernel.
   * Undefined for other calls, and with Vulkan's shader objects.
   */
  readonly pipeline: number | undefined;
  /** Its code: Vulkan shader modules or shader objects, OpenGL ES shaders, or an OpenCL program. */
  readonly shaders: readonly number[];
  /** What the action uses. A resource that is bound, but that its shaders never name, is left out. */
  readonly resources: readonly ResourceUse[];
  /** The debug labels or debug groups around the call, from the outermost. */
  readonly labels: readonly string[];
  object(id: number): LiveObject | undefined;
  /** In the order of their creation. */
  objects(): Iterable<LiveObject>;
}

export interface CallWithState {
  /** A command from a command buffer has the frame in which it executes, and the number of its recording. */
  readonly call: Call;
  /** The call's number, or `SUBMIT.BUFFER.COMMAND`. Null for a call, or under a submit, that a transform added. */
  readonly address: string | null;
  readonly state: TraceState;
}

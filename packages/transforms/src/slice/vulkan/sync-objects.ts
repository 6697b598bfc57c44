import type { Call } from '@pvrcbn/format';
import { VulkanObject } from './objects.js';

// Work counts as done once it can run, so "signalled" includes a signal that is still in flight.

export class Fence extends VulkanObject {
  signalled = false;
  createdSignalled = false;

  override describe(): Record<string, unknown> {
    return { ...super.describe(), signalled: this.signalled };
  }
}

export class Semaphore extends VulkanObject {
  timeline = false;
  /** A binary semaphore has 0 or 1. */
  value = 0n;
  initialValue = 0n;

  override describe(): Record<string, unknown> {
    return { ...super.describe(), value: this.value };
  }

  signal(value: bigint): void {
    if (!this.timeline) this.value = 1n;
    else if (value > this.value) this.value = value;
  }

  /** A wait has been met. */
  consume(): void {
    if (!this.timeline) this.value = 0n;
  }
}

export class Event extends VulkanObject {
  signalled = false;
  /** The command that set it, unless the host did. A wait must name the same stages. */
  command: Call | undefined;

  override describe(): Record<string, unknown> {
    return { ...super.describe(), signalled: this.signalled };
  }

  change(signalled: boolean, command?: Call): void {
    if (signalled && this.signalled) return;
    this.signalled = signalled;
    this.command = command?.at();
  }
}

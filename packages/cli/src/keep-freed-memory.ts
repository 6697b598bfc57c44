/** Just below the largest block from which glibc learns. */
const LARGE_BLOCK = 31 * 2 ** 20;

/**
 * Glibc hands a freed part's memory back to the kernel, and the next part pays a fault for each page. Once it has seen
 * a larger block freed it keeps smaller ones for reuse, as mallopt(3) says of M_MMAP_THRESHOLD. The block is never
 * touched, so it costs nothing.
 */
export function keepFreedMemory(): void {
  new ArrayBuffer(LARGE_BLOCK);
}

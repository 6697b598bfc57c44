/** An option or argument that cannot be used as given. The message says why, and what would do. */
export class UsageError extends Error {
  override readonly name = 'UsageError';
}

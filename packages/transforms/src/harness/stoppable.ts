/**
 * Puts a command under the `timeout` of coreutils, with no limit of its own. A SIGTERM to that reaches all the
 * command's children, and a SIGKILL follows for those that ignore it.
 */
export const stoppable = (command: readonly string[]): string[] => ['timeout', '--kill-after=2', '0', ...command];

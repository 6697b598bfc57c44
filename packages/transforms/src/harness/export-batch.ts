export async function checkExports(..._: unknown[]): Promise<void> {
  throw new Error('C++ export is not built yet');
}

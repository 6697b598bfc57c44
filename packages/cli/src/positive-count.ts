import { InvalidArgumentError } from 'commander';

/** Parses a flag's value. */
export function positiveCount(text: string): number {
  if (/^\d{1,15}$/.test(text) && Number(text) > 0) return Number(text);
  throw new InvalidArgumentError('It must be a whole number from 1 up.');
}

/** Turns one of fast-check's numbers into as many choices as a step needs. */
export class Dice {
  constructor(private state: number) {}

  below(limit: number): number {
    this.state = (this.state + 0x9e3779b9) | 0;
    let mixed = Math.imul(this.state ^ (this.state >>> 16), 0x85ebca6b);
    mixed = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
    return ((mixed ^ (mixed >>> 16)) >>> 0) % limit;
  }

  word(): number {
    return this.below(2 ** 32);
  }

  oneIn(count: number): boolean {
    return this.below(count) === 0;
  }

  pick<T>(choices: readonly T[]): T {
    return choices[this.below(choices.length || 1)];
  }

  /** At most `count` of the choices. */
  some<T>(choices: readonly T[], count: number): T[] {
    const left = [...choices];
    return Array.from({ length: Math.min(count, left.length) }, () => left.splice(this.below(left.length), 1)[0]);
  }

  /** A part of `total` things: as often as not, all of them. */
  span(total: number): [first: number, count: number] {
    if (this.oneIn(2)) return [0, total];
    const first = this.below(total);
    return [first, 1 + this.below(total - first)];
  }
}

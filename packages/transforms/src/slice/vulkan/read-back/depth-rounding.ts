// A float has no bit to spare for 24-bit depth. So a driver that samples it with any but the best rounding gives a
// value that, when drawn, is a step off. Known values that go the same way show how the driver rounds.

const MOST = 2 ** 24 - 1;
const nearest = (depth: number): number => Math.fround(depth / MOST);
/** How drivers sample a stored value. */
const ROUNDINGS = [nearest, (depth: number): number => Math.fround(depth * Math.fround(1 / MOST))];

const probeDepth = (at: number): number => (0xf00001 + at * 0x9e3779) % MOST;

/** The values to draw, for `correctDepths` to get back as they are then sampled. */
export const depthProbes = (count: number): Float32Array =>
  Float32Array.from({ length: count }, (_, at) => nearest(probeDepth(at)));

/** Turns sampled values into those that must be drawn. Returns false if the driver rounds in some unknown way. */
export function correctDepths(depths: Float32Array, probes: Float32Array): boolean {
  const sample = ROUNDINGS.find((each) => probes.every((value, at) => value === each(probeDepth(at))));
  if (!sample) return false;
  for (let at = 0; sample !== nearest && at < depths.length; at++) {
    let depth = Math.min(MOST, Math.round(depths[at] * MOST) + 1);
    while (depth > 0 && sample(depth) > depths[at]) depth--;
    depths[at] = nearest(depth);
  }
  return true;
}

import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { run, scratch, vulkanCase } from '../support/index.js';
import { attemptRecording, CAPABLE, callsOf, expectFaithful, probe, recording } from './round-trip.js';

/** For each thing that the probe asks about, the distinct answers to all the ways of asking. */
async function answers(options, driver = '1.3') {
  const { stdout } = await recording(probe('answers'), { options, driver, window: false });
  const told = {};
  for (const [name, ...values] of stdout
    .trim()
    .split('\n')
    .map((line) => line.split(' '))) {
    told[name] = [...new Set([...(told[name] ?? []), ...values.map(Number)])];
  }
  return told;
}

const vulkaninfo = async (options, more = {}) =>
  (await recording(['vulkaninfo'], { options, window: false, ...more })).stdout;
const listed = (name: string) => new RegExp(`^\\s*${name} +: extension revision`, 'm');

describe.concurrent('every way of asking agrees', () => {
  it.each([
    ['BC', '[option disable.BC]'],
    ['ETC2', '[option disable.ETC2]'],
    ['ASTC', '[option disable.ASTC]'],
  ])('that %s alone is missing %s', async (kind) => {
    expect(await answers({ disable: { [kind]: true } }, 'swiftshader')).toMatchObject({
      BC: [1],
      ETC2: [1],
      ASTC: [1],
      [kind]: [0],
    });
  });

  it('that memory is not coherent [option disable.coherentBit]', async () => {
    expect((await answers({})).coherent).toEqual([1]);
    expect((await answers({ disable: { coherentBit: true } })).coherent).toEqual([0]);
  });

  it('on the version [option override.vk.version]', async () => {
    expect((await answers({ override: { vk: { version: '1.3.7' } } })).version).toEqual([(1 << 22) | (3 << 12) | 7]);
    expect(await vulkaninfo({ override: { vk: { version: '1.1.7' } } })).toMatch(/apiVersion += .*1\.1\.7\b/);
  });

  it.each([
    ['memoryMap', '[option align.memoryMap]'],
    ['texelBuffer', '[option align.texelBuffer]'],
    ['uniformBuffer', '[option align.uniformBuffer]'],
    ['storageBuffer', '[option align.storageBuffer]'],
    ['memory', '[option align.memory]'],
    ['atomSize', '[option align.atomSize]'],
    ['shaderBase', '[option align.shaderBase]'],
    ['shaderHandle', '[option align.shaderHandle]'],
  ])('on the alignment of %s %s', async (name) => {
    expect((await answers({ align: { [name]: 1024 } }))[name]).toEqual([1024]);
  });

  it('on the recommended alignments [option align.recommended]', async () => {
    expect(await answers({ align: { recommended: true } })).toMatchObject({
      ...{ memoryMap: [4096], texelBuffer: [256], uniformBuffer: [256], storageBuffer: [256] },
      ...{ memory: [65536], atomSize: [256], shaderBase: [64], shaderHandle: [32] },
    });
  });

  it('that resources start on a page [option pageGuard.align_memory]', async () => {
    const options = { memoryTracking: { mode: 'page_guard' }, pageGuard: { align_memory: true } };
    expect((await answers(options)).memory).toEqual([4096]);
  });
});

describe.concurrent('an alignment', () => {
  it("never falls below the driver's", async () => {
    expect((await answers({ align: { uniformBuffer: 2 } })).uniformBuffer).toEqual((await answers({})).uniformBuffer);
  });

  it.each([{}, { mode: 'page_guard' }, { enable: false }])(
    'holds for the pointer itself, with tracking %j',
    async (memoryTracking) => {
      expect((await answers({ align: { memoryMap: 1 << 20 }, memoryTracking })).pointer[0] % (1 << 20)).toBe(0);
    },
  );
});

describe.concurrent('extensions', () => {
  it('are hidden with their features, on a device or an instance [option disable.extensions]', async () => {
    const extensions = ['VK_EXT_custom_border_color', 'VK_KHR_xlib_surface'];
    const [before, after] = [await vulkaninfo({}), await vulkaninfo({ disable: { extensions } })];
    for (const name of extensions) {
      expect(before).toMatch(listed(name));
      expect(after).not.toMatch(listed(name));
    }
    const options = { disable: { extensions: 'VK_EXT_frame_boundary' } };
    expect((await attemptRecording(probe('frame-boundaries'), { options })).stderr).toContain(
      'lacks VK_EXT_frame_boundary',
    );
  });

  it('that cannot be replayed are hidden', async () => {
    expect((await run(['vulkaninfo'], { driver: '1.4' })).stdout).toMatch(listed('VK_EXT_descriptor_buffer'));
    expect(await vulkaninfo({}, { driver: '1.4' })).not.toMatch(listed('VK_EXT_descriptor_buffer'));
  });

  it('include shader module identifiers only on request [option disable.identifiers]', async () => {
    const identifiers = listed('VK_EXT_shader_module_identifier');
    expect(await vulkaninfo({}, { env: CAPABLE })).not.toMatch(identifiers);
    expect(await vulkaninfo({ disable: { identifiers: false } }, { env: CAPABLE })).toMatch(identifiers);
  });
});

it('refuses a shader binary from an earlier run [option disable.binaryShaders]', async () => {
  const command = probe('cached-binary', '--out', join(scratch(), 'cache'));
  await run(command, { driver: '1.4' });
  const told = async (options) => (await recording(command, { driver: '1.4', options })).stdout;
  expect(await told({})).toBe('accepted 0 0\n');
  expect(await told({ disable: { binaryShaders: false } })).toBe('accepted 1 1\n');
});

it('changes the present mode [option override.swapInterval]', async () => {
  const mode = async (asked: number, swapInterval: number) => {
    const command = ['vkcube', '--c', '1', '--width', '32', '--height', '32', '--present_mode', `${asked}`];
    return (await recording(command, { env: CAPABLE, options: { override: { swapInterval } } })).stdout.match(
      /present mode (\d)/,
    )[1];
  };
  const [immediate, fifo] = [0, 2];
  expect([await mode(fifo, 0), await mode(immediate, 1)]).toEqual([`${immediate}`, `${fifo}`]);
});

it.each(['draw', 'swapchain-recreated'])('grabs the frames of %s, which the replay then matches', async (name) => {
  const options = { frameGrab: { enable: true, frames: '1,3', downscale: 2 }, apiValidation: { enable: true } };
  const recorded = await recording(vulkanCase(name), { options });
  expect((await callsOf(recorded, 'carbonFrameGrab')).map(({ frame }) => frame)).toEqual([1, 3]);
  expect((await expectFaithful(recorded)).checks).toBeGreaterThanOrEqual(2);
});

describe.concurrent('validation', () => {
  const validated = (apiValidation, more = {}) =>
    attemptRecording(probe('invalid'), { options: { apiValidation }, window: false, ...more });
  const levels = async (apiValidation) => {
    const messages = await callsOf(
      await validated({ enable: true, ...apiValidation }, { env: CAPABLE }),
      'carbonValidationMessage',
    );
    return messages.filter(({ args }) => args.text === 'from the driver').map(({ args }) => args.level);
  };

  it.each(['1.3', '1.4'])(
    'on %s, records a message after the call that raised it [option apiValidation.enable]',
    async (driver) => {
      const recorded = await validated({ enable: true }, { driver });
      const calls = await callsOf(recorded);
      const next = calls[calls.findIndex(({ name }) => name === 'vkCreateFence') + 1];
      expect(next.args).toEqual({
        level: 'error',
        text: expect.stringContaining('VUID-VkFenceCreateInfo-flags-parameter'),
      });
      expect(recorded.stderr).toContain('VUID-VkFenceCreateInfo-flags-parameter');
    },
  );

  it('is off by default', async () => {
    expect(await callsOf(await validated({}), 'carbonValidationMessage')).toEqual([]);
  });

  it('adds levels [option apiValidation.verbose] [option apiValidation.information]', async () => {
    expect(await levels({ verbose: true })).toEqual(['verbose', 'warning', 'error']);
    expect(await levels({ information: true })).toEqual(['information', 'warning', 'error']);
  });

  it('drops levels [option apiValidation.warning] [option apiValidation.error]', async () => {
    expect([await levels({ warning: false }), await levels({ error: false })]).toEqual([['error'], ['warning']]);
  });

  it('can log without recording [option apiValidation.record]', async () => {
    const recorded = await validated({ enable: true, record: false });
    expect(recorded.stderr).toContain('VUID-VkFenceCreateInfo-flags-parameter');
    expect(await callsOf(recorded, 'carbonValidationMessage')).toEqual([]);
  });
});

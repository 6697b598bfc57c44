import { expect, it } from 'vitest';
import { attemptCarbon, carbon, NO_DRIVER, scratch } from '../support/index.js';

async function findings(options) {
  const { status, stdout } = await attemptCarbon(['doctor', '--json'], options);
  return { status, ...Object.fromEntries(JSON.parse(stdout).findings.map((finding) => [finding.subject, finding])) };
}

it('names the devices, layers and display that are there', async () => {
  const found = await findings({ window: true, driver: '1.4' });
  expect(found.status).toBe(0);
  expect(found.Vulkan.details).toEqual([expect.stringMatching(/llvmpipe.*Vulkan 1\.4/)]);
  expect(found['OpenGL ES'].details).toEqual([expect.stringContaining('OpenGL ES 3.')]);
  for (const subject of ['OpenCL', 'Recorder layer', 'Validation layer', 'Display'])
    expect(found[subject].ok).toBe(true);
  expect(found['Tracking: write_watch'].details).toHaveLength(1);
});

it('gives the fix for each lack, and passes while one API works', async () => {
  const { stdout } = await carbon(['doctor'], { env: NO_DRIVER });
  expect(stdout).toMatch(/missing Vulkan\n.*no driver\n.*Fix: .*mesa-vulkan-drivers/);
  expect(stdout).toMatch(/missing Display\n.*\n.*Fix: .*xvfb-run/);
});

it('notices a layer that is not installed', async () => {
  const found = await findings({ env: { VK_LAYER_PATH: scratch() } });
  expect(found['Validation layer']).toMatchObject({
    ok: false,
    fix: expect.stringContaining('vulkan-validationlayers'),
  });
  expect(found['Recorder layer'].ok).toBe(true);
});

it('fails when no API has a device', async () => {
  const env = { ...NO_DRIVER, __EGL_VENDOR_LIBRARY_DIRS: scratch(), OCL_ICD_VENDORS: scratch() };
  expect(await findings({ env })).toMatchObject({ status: 1, OpenCL: { ok: false }, 'OpenGL ES': { ok: false } });
});

it('fails when the native code is not built', async () => {
  const found = await findings({ env: { CARBON_NATIVE_DIR: scratch() } });
  expect(found).toMatchObject({ status: 1, 'Recorder and player': { ok: false } });
});

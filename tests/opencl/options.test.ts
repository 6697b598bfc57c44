import { describe, expect, it } from 'vitest';
import { run } from '../support/index.js';
import { collect, OPENCL_CASES, opened, recordParts } from './opencl-cases.js';

const answers = async (env: Record<string, string>, frames = '1') =>
  (await recordParts([OPENCL_CASES, 'answers', frames], env)).stdout;

describe('an OpenCL program under the recorder', () => {
  it('finds the entry points, limits and argument names that it finds alone', async () => {
    const { stdout } = await run([OPENCL_CASES, 'answers', '1']);
    expect(stdout).toMatch(/alignment 128\nfp64 is listed\nfp64 has a version\n/);
    expect(await answers({})).toBe(stdout);
  });

  it('lacks named extensions [option disable.extensions]', async () => {
    expect(await answers({ PVRCARBON_disable_extensions: 'cl_khr_fp16,cl_khr_fp64' })).not.toMatch(/fp64/);
  });

  it.each([
    ['[option align.storageBuffer]', { PVRCARBON_align_storage_buffer: '512' }, 512],
    ['[option align.uniformBuffer]', { PVRCARBON_align_uniform_buffer: 'true' }, 256],
    ['[option align.texelBuffer]', { PVRCARBON_align_texel_buffer: '1024' }, 1024],
    ['[option align.memory]', { PVRCARBON_align_memory: '4096', PVRCARBON_align_storage_buffer: '16' }, 4096],
    ['[option align.recommended]', { PVRCARBON_align_recommended: '1' }, 65536],
  ])('has a raised base alignment %s', async (_, env, bytes) => {
    expect(await answers(env)).toContain(`alignment ${bytes}\n`);
  });

  it('gets no binary once they are disabled [option disable.binaryShaders]', async () => {
    expect(await answers({ PVRCARBON_disable_binary_shaders: '1' }, '0')).toMatch(
      /binary of 0 bytes\nloading gives -42/,
    );
    expect(await answers({ PVRCARBON_disable_binary_shaders: '0' }, '0')).toMatch(
      /binary of [1-9]\d+ bytes\nloading gives 0/,
    );
  });

  it('has its failing calls logged and stored [option apiValidation.enable] [option apiValidation.error] [option apiValidation.record]', async () => {
    const messagesWith = async (env: Record<string, string>) => {
      const { stderr, path } = await recordParts([OPENCL_CASES, 'failed-calls', '1'], {
        PVRCARBON_api_validation_enable: '1',
        ...env,
      });
      const stored = (await opened(path)).info.callsByName.carbonValidationMessage ?? 0;
      return [stderr.includes('clCreateKernel gave CL_INVALID_KERNEL_NAME'), stored];
    };
    expect(await messagesWith({})).toEqual([true, 7]);
    expect(await messagesWith({ PVRCARBON_api_validation_record: '0' })).toEqual([true, 0]);
    expect(await messagesWith({ PVRCARBON_api_validation_error: '0' })).toEqual([false, 0]);
  });

  it('has writes with no map left out when tracking is off [option memoryTracking.enable]', async () => {
    const writesWith = async (PVRCARBON_memory_tracking_enable: string) => {
      const { path } = await recordParts([OPENCL_CASES, 'host-pointers', '2'], { PVRCARBON_memory_tracking_enable });
      return (await collect((await opened(path)).calls())).filter(({ name }) => name === 'carbonWriteHostMemory')
        .length;
    };
    expect([await writesWith('1'), await writesWith('0')]).toEqual([4, 0]);
  });
});

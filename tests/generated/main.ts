// The long run: `npm run test:generated -- [API] [COUNT] [SEED]`. See docs/contributing.md.
import { existsSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { inRepository } from '../support/index.js';
import { STAGES, type Stage } from './check-batch.js';
import { runGenerated } from './run-generated.js';

const APIS = ['vulkan', 'gles', 'opencl'].filter((api) => existsSync(inRepository(`tests/generated/${api}`)));

function refuse(message: string): never {
  console.error(message);
  process.exit(2);
}

const whole = (name: string, text: string, least = 0): number =>
  /^\d+$/.test(text) && Number(text) >= least
    ? Number(text)
    : refuse(`${name} must be a whole number from ${least} up`);

const { positionals, values } = parseArgs({
  allowPositionals: true,
  options: { first: { type: 'string' }, attempts: { type: 'string' }, stages: { type: 'string' } },
});
const [chosen = 'all', count = '2000', seed = '1'] = positionals;
const stages = (values.stages?.split(',') ?? STAGES) as readonly Stage[];
if (chosen !== 'all' && !APIS.includes(chosen)) refuse(`API must be all, or one of ${APIS.join(', ')}`);
if (!stages.every((stage) => STAGES.includes(stage))) refuse(`--stages takes some of ${STAGES.join(',')}`);
const options = {
  count: whole('COUNT', count, 1),
  seed: whole('SEED', seed),
  first: whole('--first', values.first ?? '0'),
  attempts: values.attempts === undefined ? undefined : whole('--attempts', values.attempts),
  stages,
  log: console.error,
};

for (const api of chosen === 'all' ? APIS : [chosen]) {
  const { generator } = await import(`./${api}/generator.js`);
  const { passed, checks, findings } = await runGenerated(generator, options);
  for (const { stage, text, numbers, program = '' } of findings) {
    const only = stage === 'alone' ? '' : ` --stages ${stage}`;
    console.log(`\n${api} ${numbers.length} ${seed} --first ${numbers[0]}${only}\n${text}\n${program}`);
    process.exitCode = 1;
  }
  console.log(`${api}: ${passed} of ${count} programs passed with seed ${seed}; ${checks} read-backs were compared`);
}
// An X server that a generator started would keep this process alive.
process.exit();

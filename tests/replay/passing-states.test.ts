import { expect, test } from 'vitest';
import { pollsForPassedStates } from './passing-states.js';

test('a wait for an event, a query, a fence or a present ends when its state has passed, and not before', async () => {
  const written = pollsForPassedStates((calls, memory) => calls.fetch(memory, 4096, 5));
  const { problems, fetched } = await written.play({ validate: false, waitLimit: 20 });
  expect(problems).toMatchObject([{ kind: 'warning', text: expect.stringContaining('query that is not available') }]);
  expect(fetched).toEqual([[1, 2, 3, 4, 5]]);
});

import { expect } from '@playwright/test';
import { test, unfold, view } from './app';
import { dispatches, fillAndCheck, makeTwinAndCheck, openAnimals } from './both-jobs';

test.use({
  launchOptions: [
    ({ launchOptions }, run) =>
      run({ ...launchOptions, args: ['--enable-unsafe-webgpu', '--use-webgpu-adapter=swiftshader'] }),
    { scope: 'worker' },
  ],
});

test('with WebGPU forced, both jobs run through our kernels and nothing leaves the origin', async ({
  page,
}) => {
  await openAnimals(page);
  const settings = await unfold(page, 'Settings');
  await settings.getByLabel('Back end').selectOption('webgpu');
  await expect(settings).toContainText('Runs on WebGPU.');

  // The twin comes first: a fill's evidence runs the kernels too, which would blur the second count.
  await makeTwinAndCheck(page, 'context');
  const afterTwin = await dispatches(page);
  await fillAndCheck(page);
  await expect(view(page)).toContainText(/ s on WebGPU/);
  const afterFill = await dispatches(page);

  for (const kernel of ['donor-search', 'gated-attention']) {
    expect(afterTwin[kernel]).toBeGreaterThan(0);
    expect(afterFill[kernel]).toBeGreaterThan(afterTwin[kernel]);
  }
});

import { expect } from '@playwright/test';
import { launchingWith, test, unfold, view } from './app';
import { dispatches, fillAndCheck, makeTwinAndCheck, openAnimals } from './both-jobs';

test.use(launchingWith('--enable-unsafe-webgpu', '--use-webgpu-adapter=swiftshader'));

test('with WebGPU forced, both jobs and a network’s training run through our kernels, and on the CPU once the device is lost', async ({
  page,
}) => {
  await openAnimals(page);
  const settings = await unfold(page, 'Settings');
  await settings.getByLabel('Back end').selectOption('webgpu');
  await expect(settings).toContainText('Runs on WebGPU.');

  // The twin comes first: a fill's evidence runs the kernels too, which would blur the second count.
  await makeTwinAndCheck(page, 'context');
  const afterTwin = await dispatches(page);
  await fillAndCheck(page, 'context');
  await expect(view(page)).toContainText(/ s on WebGPU/);
  const afterFill = await dispatches(page);

  for (const kernel of ['donor-search', 'gated-attention']) {
    expect(afterTwin[kernel]).toBeGreaterThan(0);
    expect(afterFill[kernel]).toBeGreaterThan(afterTwin[kernel]);
  }

  await fillAndCheck(page, 'simpdm');
  await expect(view(page)).toContainText(/SimpDM, in .* s on WebGPU/);
  const afterTraining = await dispatches(page);
  for (const kernel of ['matmul', 'move-numbers']) expect(afterTraining[kernel]).toBeGreaterThan(0);

  // The device goes in the middle of the work: as soon as it is next given any.
  await page.workers()[0].evaluate(`{
    const { createCommandEncoder } = GPUDevice.prototype;
    GPUDevice.prototype.createCommandEncoder = function (descriptor) {
      this.destroy();
      return createCommandEncoder.call(this, descriptor);
    };
    undefined;
  }`);
  await fillAndCheck(page, 'context');
  await expect(view(page)).toContainText(/ s on the CPU/);
  await expect(settings).toContainText('The GPU failed');
});

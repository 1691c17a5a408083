import { describe, expect, it } from 'vitest';
import { BACKENDS, useRuntime } from '../../../backends/testing/runtimes';
import { Progress } from '../../../core/progress';
import { Random } from '../../../core/random';
import { deviation, mean } from '../../../core/statistics';
import { type Device, onDevice } from '../device';
import { exportModel } from '../model';
import { cosineSignals, ddimMove, ddpmMove } from './ddpm';
import { eulerMove, heunMove, karrasSigmas, sampleEdm } from './edm';

const [cpu, gpu] = BACKENDS.map(useRuntime);
const on = <Result>(runtime, sample: (device: Device) => Promise<Result>) =>
  onDevice({ runtime, random: new Random(1), progress: Progress.start() }, sample);
const coins = (device: Device, rows: number, columns: number) =>
  device.upload(
    Array.from({ length: rows * columns }, () => device.random.below(2)),
    [rows, columns],
  );

describe('a WGSL step matches its CPU twin', () => {
  const moving = (moves) => (device: Device) => {
    const [state, output, earlier, given] = Array.from({ length: 4 }, () => device.noise([67, 3]));
    return device.moveNumbers({
      state,
      output,
      earlier,
      known: { given, mask: coins(device, 67, 3) },
      moves,
    });
  };
  const categories = (draws: boolean) => (device: Device) =>
    device.moveCategories({
      state: device.noise([67, 9], 'uniform'),
      logits: device.noise([67, 9]),
      mask: coins(device, 67, 3),
      levels: [2, 1, 6],
      keep: 0.8,
      trust: 0.6,
      draws,
    });

  it.each(
    Object.entries({
      'normal noise': (device: Device) => device.noise([67, 3], 'normal', 2),
      'uniform noise': (device: Device) => device.noise([67, 3], 'uniform'),
      DDPM: moving([ddpmMove(0.4, 0.6, { predicts: 'noise', low: -1, high: 2 })]),
      DDIM: moving([ddimMove(0.4, 0.6, { predicts: 'clean' })]),
      'EDM, by column': moving([eulerMove(3, 2), heunMove(3, 2), { ...eulerMove(9, 1), knownNoise: 1 }]),
      'the categorical update': categories(false),
      'the categorical draw': categories(true),
      unmasking: (device: Device) => {
        const [tokens, turns] = [coins(device, 67, 3), coins(device, 67, 3)];
        return device.unmask({ tokens, turns, logits: device.noise([67, 3, 5]), turn: 1 });
      },
    }),
  )('%s', async (_, step) => {
    const [expected, actual] = await Promise.all(
      [cpu(), gpu()].map((runtime) => on(runtime, (device) => device.read(step(device)))),
    );
    expect(deviation(expected)).toBeGreaterThan(0.1);
    expect([...actual]).toEqual([...expected].map((each) => expect.closeTo(each, 2)));
  });
});

describe('with the exact denoiser for data of mean 2 and deviation 0.5', () => {
  const shape = [4000, 1];
  const model = exportModel({ state: shape, sigma: [1], scale: [1] }, ({ state, sigma, scale }) => ({
    clean: state.div(scale).sub(2).mul(0.25).div(sigma.square().add(0.25)).add(2),
  }));
  const denoiser =
    (device: Device) =>
    async (state, sigma, scale = 1) => {
      const inputs = { state, sigma: device.upload([sigma], [1]), scale: device.upload([scale], [1]) };
      return (await device.run(model, inputs)).clean;
    };
  const expectData = (drawn: Float32Array) =>
    expect([mean(drawn), deviation(drawn)]).toEqual([expect.closeTo(2, 1), expect.closeTo(0.5, 1)]);

  it.each([
    ['DDPM', ddpmMove],
    ['DDIM', ddimMove],
  ])('%s draws that data', async (_, move) => {
    const signals = cosineSignals(100).reverse();
    const drawn = await on(cpu(), async (device) => {
      const end = await device.loop(100, { state: device.noise(shape) }, async ({ state }, step) => {
        const signal = signals[step];
        const output = await denoiser(device)(state, Math.sqrt(1 / signal - 1), Math.sqrt(signal));
        const moves = [move(signal, signals[step + 1], { predicts: 'clean' })];
        return { state: device.moveNumbers({ state, output, moves }) };
      });
      return device.read(end.state);
    });
    expectData(drawn);
  });

  it('EDM draws that data on WebGPU, keeps known cells, and reads back once', async () => {
    const before = gpu().traffic.readBacks;
    const drawn = await on(gpu(), async (device) => {
      const known = { given: device.upload([7], shape), mask: device.upload([1], shape) };
      const sampling = { shape, sigmas: karrasSigmas(24), denoise: denoiser(device), known };
      return device.read(await sampleEdm(device, { ...sampling, heun: true, churn: 0.04 }));
    });
    expect(drawn[0]).toBe(7);
    expectData(drawn.subarray(1));
    expect(gpu().traffic.readBacks - before).toBe(1);
  });
});

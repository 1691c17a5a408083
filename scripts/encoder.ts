// Puts the sentence encoder in public/models. Lacuna works without it, so a failure is only a warning.
import { fileURLToPath } from 'node:url';
import { ENCODER, fetchModel } from '../src/cli/encoder';

// Run through scripts/run.js, whose bundles lie two folders below the root.
const folder = fileURLToPath(new URL('../../public/models/minilm', import.meta.url));

let hasBegun = false;
try {
  await fetchModel(ENCODER, folder, () => {
    if (!hasBegun) console.error(`Downloading the sentence encoder ${ENCODER.repository} (24 MB)`);
    hasBegun = true;
  });
} catch (error) {
  console.error(`Warning: ${(error as Error).message} Without the sentence encoder, cacti runs as CMAE.`);
}

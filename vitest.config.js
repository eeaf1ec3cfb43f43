import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';
import { BaseSequencer } from 'vitest/node';

/** The gateway's core and the pure rules. */
const CORE = ['test/{gateway,store,cap,geo,channels,config}/**/*.test.ts'];

/** A long file that started late would leave the other cores idle at the end. */
const LONGEST_FIRST = ['package/install', 'model/', 'console/', 'local/machine', 'infra/', 'cli/'];

class LongestFirst extends BaseSequencer {
  async sort(files) {
    const rank = ({ moduleId, project }) => {
      const index = LONGEST_FIRST.findIndex((start) => moduleId.includes(`/test/${start}`));
      // A process is used again only for a file of the same project, so each project's files stay together.
      return index >= 0 ? index : LONGEST_FIRST.length + Number(project.name === 'core');
    };
    return (await super.sort(files)).sort((a, b) => rank(a) - rank(b));
  }
}

const SHARED = {
  isolate: false,
  setupFiles: ['test/support/each-file.ts'],
  // These only end a test that hangs, so they leave room for a slow machine whose cores are shared.
  testTimeout: 120_000,
  hookTimeout: 120_000,
  // The CDK's own check of a template takes seconds to load, so only test/infra/construct.test.ts turns it on.
  env: { AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED: 'true', CDK_VALIDATION: 'false' },
};

export default defineConfig({
  test: {
    projects: [
      { test: { ...SHARED, name: 'core', include: CORE } },
      { test: { ...SHARED, name: 'system', include: ['test/**/*.test.ts'], exclude: CORE } },
    ],
    sequence: { sequencer: LongestFirst },
    // One more than there are cores, since some tests wait for a time limit or a retry.
    maxWorkers: availableParallelism() + 1,
  },
});

// Runs before each test file. Files share a process, so that the SDK and the local services are loaded and compiled once.
import { afterAll, vi } from 'vitest';

// Our own modules are loaded anew, so that no test passes on what an earlier file has left in one of them.
vi.resetModules();
afterAll(() => void vi.unstubAllEnvs());

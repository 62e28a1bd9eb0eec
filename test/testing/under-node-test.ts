import { describe, it } from "node:test";
import { memoryBackend } from "../../src/backends/memory.js";
import { testBackend } from "../../src/testing/index.js";

testBackend("memory", async () => memoryBackend(), { describe, it });

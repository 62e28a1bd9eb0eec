import { describe, it } from "node:test";
import { memoryBackend } from "../../../src/store/backends/memory/index.js";
import { testBackend } from "../../../src/store/testing/index.js";

testBackend("memory", async () => ({ ...memoryBackend(), health: async () => {} }), { describe, it });

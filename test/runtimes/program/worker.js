import { observe } from "./observe.js";

export default {
  fetch: async () => Response.json({ observed: await observe(), buffer: typeof Buffer }),
};

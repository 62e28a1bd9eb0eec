// Node 22, for what needs `node:sqlite`. The path exists once `installNode22` has run.
import { nodeBinary } from "./node-versions.js";

export const { path: node22, installed: hasNode22, install: installNode22 } = nodeBinary(22);

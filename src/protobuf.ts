export * from "./protoc/runtime/index.js";

import { ClassicLevel } from "classic-level";
import { levelBackend } from "keyschema/backends/level";
import type { Backend } from "keyschema/store";
import { MemoryLevel } from "memory-level";
import { expectAssignable, expectError } from "tsd";

expectAssignable<Backend>(levelBackend(new ClassicLevel("data")));
expectAssignable<Backend>(levelBackend(new ClassicLevel<number, { a: 1 }>("data")));
expectAssignable<Backend>(levelBackend(new MemoryLevel()));
expectAssignable<Backend>(levelBackend(new MemoryLevel().sublevel("cache")));

expectError(levelBackend("data"));

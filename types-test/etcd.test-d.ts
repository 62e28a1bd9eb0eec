import { Etcd3 } from "etcd3";
import { etcdBackend } from "keyschema/backends/etcd";
import type { Backend } from "keyschema/store";
import { expectAssignable, expectError } from "tsd";

expectAssignable<Backend>(etcdBackend(new Etcd3()));
expectAssignable<Backend>(etcdBackend(new Etcd3().namespace("app/")));

expectError(etcdBackend("etcd://localhost"));
expectError(etcdBackend(new Etcd3().kv));

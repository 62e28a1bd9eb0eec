import Database from "better-sqlite3";
import { mysqlBackend } from "keyschema/backends/mysql";
import { postgresBackend } from "keyschema/backends/postgres";
import { sqliteBackend } from "keyschema/backends/sqlite";
import type { Backend } from "keyschema/store";
import * as callbacks from "mysql2";
import * as promises from "mysql2/promise";
import { Client, Pool, type PoolClient } from "pg";
import { expectAssignable, expectError } from "tsd";

declare const poolClient: PoolClient;
declare const connection: promises.Connection;
declare const poolConnection: promises.PoolConnection;

expectAssignable<Backend>(sqliteBackend(new Database(), { table: "cache" }));
expectAssignable<Backend>(postgresBackend(new Pool(), { table: "cache" }));
expectAssignable<Backend>(postgresBackend(new Client()));
expectAssignable<Backend>(postgresBackend(poolClient));
expectAssignable<Backend>(mysqlBackend(promises.createPool({}), { table: "cache" }));
expectAssignable<Backend>(mysqlBackend(connection));
expectAssignable<Backend>(mysqlBackend(poolConnection));
expectAssignable<Backend>(mysqlBackend(callbacks.createPool({})));
expectAssignable<Backend>(mysqlBackend(callbacks.createConnection({})));

expectError(sqliteBackend("cache.db"));
expectError(sqliteBackend(new Database(), { table: 1 }));
expectError(postgresBackend("postgres://localhost"));
expectError(mysqlBackend(promises.createConnection({})));
expectError(mysqlBackend(new Pool()));

import mysql, { type RowDataPacket } from "mysql2/promise";
import { mysqlBackend } from "../../src/store/backends/sql/mysql.js";

const OVERWRITE = "ON DUPLICATE KEY UPDATE value = VALUES(value)";

const toBuffer = ({ buffer, byteOffset, length }: Uint8Array) => Buffer.from(buffer, byteOffset, length);

export default {
  server: "mariadb",
  async open({ url }: { url: string }) {
    const pool = mysql.createPool(url);
    await pool.query("CREATE TABLE bare (name VARBINARY(3072) PRIMARY KEY, value LONGBLOB NOT NULL)");
    return {
      backend: mysqlBackend(pool),
      bare: {
        async get(key: string) {
          const [rows] = await pool.execute<RowDataPacket[]>("SELECT value FROM bare WHERE name = ?", [key]);
          return rows[0]?.value;
        },
        set: (key: string, value: Uint8Array) =>
          pool.execute(`INSERT INTO bare VALUES (?, ?) ${OVERWRITE}`, [key, toBuffer(value)]),
        async getMany(keys: string[]) {
          const [rows] = await pool.query<RowDataPacket[]>("SELECT name, value FROM bare WHERE name IN (?)", [
            keys,
          ]);
          const found = new Map(rows.map(({ name, value }) => [name.toString(), value]));
          return keys.map((key) => found.get(key));
        },
        setMany: (entries: [string, Uint8Array][]) =>
          pool.query(`INSERT INTO bare VALUES ? ${OVERWRITE}`, [
            entries.map(([key, value]) => [key, toBuffer(value)]),
          ]),
      },
      close: () => pool.end(),
    };
  },
};

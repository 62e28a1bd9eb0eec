import { join } from "node:path";
import { hasCommands } from "../commands.js";
import { redisPackage, startRedisNode } from "../redis-node.js";

/**
 * The first port takes TLS, with a self-signed certificate for `localhost` and 127.0.0.1. The second is
 * plain, and `CONFIG GET tls-cert-file` there gives the file to trust.
 * @type {import("../catalog.js").Definition}
 */
export default {
  packages: [...redisPackage.packages, "openssl"],
  installed: () => redisPackage.installed() && hasCommands("openssl"),
  ports: 2,
  setUp: ({ run }) =>
    run("openssl", [
      ...["req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:prime256v1", "-nodes"],
      ...["-subj", "/CN=localhost", "-addext", "subjectAltName=DNS:localhost,IP:127.0.0.1"],
      ...["-keyout", "key.pem", "-out", "cert.pem"],
    ]),
  start: (context) =>
    startRedisNode(context, context.ports[1], [
      ...["--tls-port", context.port, "--tls-auth-clients", "no"],
      ...["--tls-cert-file", join(context.dir, "cert.pem"), "--tls-key-file", join(context.dir, "key.pem")],
    ]),
  url: ({ port }) => `rediss://127.0.0.1:${port}`,
};

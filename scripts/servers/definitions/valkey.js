import { condaRedis } from "../redis-node.js";

export default condaRedis("valkey-server", "9.1.0");

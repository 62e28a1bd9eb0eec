import { condaRedis } from "../redis-node.js";

export default condaRedis("redis-server", "8.8.0");

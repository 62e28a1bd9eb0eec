// The oldest Redis that the structures support.
import { condaRedis } from "../redis-node.js";

export default condaRedis("redis-server", "6.2.6");

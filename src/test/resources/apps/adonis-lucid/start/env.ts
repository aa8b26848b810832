import { Env } from "@adonisjs/core/env";

export default await Env.create(new URL("../", import.meta.url), {
  PORT: Env.schema.number(),
  DB_HOST: Env.schema.string({ format: "host" }),
  DB_PORT: Env.schema.number(),
});

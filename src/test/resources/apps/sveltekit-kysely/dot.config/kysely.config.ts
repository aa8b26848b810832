import { defineConfig } from "kysely-ctl";
import { db } from "../src/lib/server/db.js";

export default defineConfig({
  kysely: db,
  migrations: { migrationFolder: "../db/migrations" },
});

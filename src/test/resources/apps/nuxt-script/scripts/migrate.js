import { readdirSync } from "node:fs";
import postgres from "postgres";

const sql = postgres(process.env.NUXT_DATABASE_URL, { max: 1, onnotice() {} });

if (process.argv.includes("--reset")) {
  await sql`DROP TABLE IF EXISTS notes, applied`;
}
await sql`CREATE TABLE IF NOT EXISTS applied (name text PRIMARY KEY)`;
for (const name of readdirSync("db/migrations").sort()) {
  await sql.begin(async (step) => {
    const { count } = await step`INSERT INTO applied VALUES (${name}) ON CONFLICT DO NOTHING`;
    if (count) await step.file(`db/migrations/${name}`);
  });
}
await sql.end();

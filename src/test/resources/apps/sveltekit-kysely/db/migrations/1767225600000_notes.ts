import type { Kysely } from "kysely";

export async function up(db: Kysely<unknown>) {
  await db.schema
    .createTable("notes")
    .addColumn("id", "serial", (column) => column.primaryKey())
    .addColumn("body", "text")
    .execute();
}

import "dotenv/config";
import { Kysely, PostgresDialect } from "kysely";
import pg from "pg";

const pool = new pg.Pool({ connectionString: process.env.DATABASE_URL });

export const db = new Kysely({ dialect: new PostgresDialect({ pool }) });

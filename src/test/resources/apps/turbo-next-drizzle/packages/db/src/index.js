import { drizzle } from "drizzle-orm/node-postgres";

export { notes } from "./schema.js";
export const db = drizzle(process.env.POSTGRES_URL);

import postgres from "postgres";

export const sql = postgres(useRuntimeConfig().databaseUrl);

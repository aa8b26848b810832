import { db } from "../../lib/server/db.js";

export async function GET() {
  const rows = await db.selectFrom("notes").select("body").orderBy("id").execute();
  return new Response(rows.map((row) => row.body).join());
}

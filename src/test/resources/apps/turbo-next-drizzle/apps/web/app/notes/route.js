import { db, notes } from "@notes/db";

export async function GET() {
  const rows = await db.select().from(notes).orderBy(notes.id);
  return new Response(rows.map((row) => row.body).join());
}

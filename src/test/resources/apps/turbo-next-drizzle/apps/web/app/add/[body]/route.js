import { db, notes } from "@notes/db";

export async function GET(request, { params }) {
  const { body } = await params;
  await db.insert(notes).values({ body });
  return new Response(body);
}

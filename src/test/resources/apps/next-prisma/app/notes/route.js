import { prisma } from "../../lib/prisma";

export async function GET() {
  const notes = await prisma.note.findMany({ orderBy: { id: "asc" } });
  return new Response(notes.map((note) => note.body).join());
}

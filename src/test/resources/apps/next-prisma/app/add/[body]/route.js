import { prisma } from "../../../lib/prisma";

export async function GET(request, { params }) {
  const note = await prisma.note.create({ data: await params });
  return new Response(note.body);
}

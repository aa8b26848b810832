import { db } from "../../../lib/server/db.js";

export async function GET({ params }) {
  await db.insertInto("notes").values({ body: params.body }).execute();
  return new Response(params.body);
}

import { pool } from "../db.server";

export async function loader({ params }) {
  await pool.query("INSERT INTO notes (body) VALUES ($1)", [params.body]);
  return new Response(params.body);
}

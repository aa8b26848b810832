import { pool } from "../db.server";

export async function loader() {
  const { rows } = await pool.query("SELECT body FROM notes ORDER BY id");
  return new Response(rows.map((row) => row.body).join());
}

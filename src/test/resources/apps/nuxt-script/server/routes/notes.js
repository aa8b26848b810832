export default defineEventHandler(async () => {
  const rows = await sql`SELECT body FROM notes ORDER BY id`;
  return rows.map((row) => row.body).join();
});

export default defineEventHandler(
  (event) => sql`INSERT INTO notes (body) VALUES (${getRouterParam(event, "body")}) RETURNING id`,
);

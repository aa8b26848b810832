import router from "@adonisjs/core/services/router";
import db from "@adonisjs/lucid/services/db";

router.get("/notes", async ({ response }) => {
  const rows = await db.from("notes").orderBy("id");
  response.ok(rows.map((row) => row.body).join());
});
router.get("/add/:body", ({ params }) => db.table("notes").insert({ body: params.body }).returning("id"));

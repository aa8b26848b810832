const assert = require("node:assert");
const db = require("../db");

require("node:test")("replaces every note", async (test) => {
  test.after(() => db.destroy());
  await db("notes").delete();
  await db("notes").insert({ body: "from-test" });
  assert.deepEqual(await db("notes").pluck("body"), ["from-test"]);
});

exports.up = (knex) =>
  knex.schema.createTable("notes", (table) => {
    table.increments();
    table.text("body");
  });

exports.down = (knex) => knex.schema.dropTable("notes");

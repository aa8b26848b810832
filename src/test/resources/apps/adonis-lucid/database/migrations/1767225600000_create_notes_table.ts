import { BaseSchema } from "@adonisjs/lucid/schema";

export default class extends BaseSchema {
  async up() {
    this.schema.createTable("notes", (table) => {
      table.increments("id");
      table.text("body");
    });
  }
}

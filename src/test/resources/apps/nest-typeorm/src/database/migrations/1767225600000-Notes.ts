import { MigrationInterface, QueryRunner } from "typeorm";

export class Notes1767225600000 implements MigrationInterface {
  async up(runner: QueryRunner) {
    await runner.query("CREATE TABLE notes (id serial PRIMARY KEY, body text)");
  }

  async down(runner: QueryRunner) {
    await runner.query("DROP TABLE notes");
  }
}

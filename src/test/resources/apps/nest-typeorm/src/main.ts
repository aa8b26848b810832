import { Controller, Get, Module, Param } from "@nestjs/common";
import { NestFactory } from "@nestjs/core";
import dataSource from "./database/data-source";

@Controller()
class NotesController {
  @Get("notes")
  async all() {
    const rows: { body: string }[] = await dataSource.query("SELECT body FROM notes ORDER BY id");
    return rows.map((row) => row.body).join();
  }

  @Get("add/:body")
  async add(@Param("body") body: string) {
    await dataSource.query("INSERT INTO notes (body) VALUES ($1)", [body]);
    return body;
  }
}

@Module({ controllers: [NotesController] })
class AppModule {}

async function bootstrap() {
  await dataSource.initialize();
  const app = await NestFactory.create(AppModule);
  await app.listen(process.env.APP_PORT ?? 3000, "localhost");
}

void bootstrap();

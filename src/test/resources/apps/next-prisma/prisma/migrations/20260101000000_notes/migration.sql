CREATE TABLE "notes" ("id" SERIAL NOT NULL, "body" TEXT, CONSTRAINT "notes_pkey" PRIMARY KEY ("id"));

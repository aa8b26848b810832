include .env
export

.PHONY: run migrate-up migrate-down migrate-create

run:
	go run ./cmd/api

migrate-up:
	migrate -path db/migrations -database "$(DB_SOURCE)" up

migrate-down:
	migrate -path db/migrations -database "$(DB_SOURCE)" down 1

migrate-create:
	migrate create -ext sql -dir db/migrations -seq $(name)

module example.com/notes

go 1.25

tool github.com/pressly/goose/v3/cmd/goose

require (
	github.com/jackc/pgx/v5 v5.7.6
	github.com/joho/godotenv v1.5.1
	github.com/pressly/goose/v3 v3.26.0 // indirect
)

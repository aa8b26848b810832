package main

import (
	"context"
	"io"
	"log"
	"net/http"
	"os"

	"github.com/jackc/pgx/v5/pgxpool"
	_ "github.com/joho/godotenv/autoload"
)

func main() {
	pool, err := pgxpool.New(context.Background(), os.Getenv("DB_DSN"))
	if err != nil {
		log.Fatal(err)
	}
	http.HandleFunc("GET /notes", func(w http.ResponseWriter, r *http.Request) {
		var bodies string
		query := "SELECT coalesce(string_agg(body, ',' ORDER BY id), '') FROM notes"
		if err := pool.QueryRow(r.Context(), query).Scan(&bodies); err != nil {
			http.Error(w, err.Error(), http.StatusInternalServerError)
		}
		io.WriteString(w, bodies)
	})
	http.HandleFunc("GET /add/{body}", func(w http.ResponseWriter, r *http.Request) {
		if _, err := pool.Exec(r.Context(), "INSERT INTO notes (body) VALUES ($1)", r.PathValue("body")); err != nil {
			http.Error(w, err.Error(), http.StatusInternalServerError)
		}
	})
	log.Fatal(http.ListenAndServe("localhost:"+os.Getenv("PORT"), nil))
}

package main

import (
	"database/sql"
	"fmt"
	"log"
	"net/http"
	"os"

	_ "github.com/lib/pq"
)

func main() {
	db, err := sql.Open("postgres", os.Getenv("DATABASE_URL"))
	if err != nil {
		log.Fatal(err)
	}
	answer := func(w http.ResponseWriter, row *sql.Row) {
		var text sql.NullString
		if err := row.Scan(&text); err != nil {
			http.Error(w, err.Error(), http.StatusInternalServerError)
			return
		}
		fmt.Fprint(w, text.String)
	}
	http.HandleFunc("GET /notes", func(w http.ResponseWriter, r *http.Request) {
		answer(w, db.QueryRow("SELECT string_agg(body, ',' ORDER BY id) FROM notes"))
	})
	http.HandleFunc("GET /add/{body}", func(w http.ResponseWriter, r *http.Request) {
		answer(w, db.QueryRow("INSERT INTO notes (body) VALUES ($1) RETURNING body", r.PathValue("body")))
	})
	log.Fatal(http.ListenAndServe("localhost:"+os.Getenv("PORT"), nil))
}

package main

import (
	"log"
	"net/http"
	"os"
	"strings"

	"github.com/gin-gonic/gin"
	"github.com/jmoiron/sqlx"
	_ "github.com/lib/pq"
)

func main() {
	db := sqlx.MustConnect("postgres", os.Getenv("DB_SOURCE"))
	router := gin.Default()
	router.GET("/notes", func(c *gin.Context) {
		var bodies []string
		if err := db.Select(&bodies, "SELECT body FROM notes ORDER BY id"); err != nil {
			panic(err)
		}
		c.String(http.StatusOK, "%s", strings.Join(bodies, ","))
	})
	router.GET("/add/:body", func(c *gin.Context) {
		db.MustExec("INSERT INTO notes (body) VALUES ($1)", c.Param("body"))
	})
	log.Fatal(router.Run(os.Getenv("HTTP_ADDR")))
}

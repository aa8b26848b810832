module example.com/notes

go 1.25

require (
	github.com/gin-gonic/gin v1.11.0
	github.com/jmoiron/sqlx v1.4.0
	github.com/lib/pq v1.10.9
)

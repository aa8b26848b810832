use axum::extract::{Path, State};
use axum::{Router, routing::get};
use sqlx::PgPool;
use std::{env, error::Error};

async fn notes(State(pool): State<PgPool>) -> String {
    let query = sqlx::query_scalar::<_, String>("SELECT body FROM notes ORDER BY id");
    query.fetch_all(&pool).await.unwrap().join(",")
}

async fn add(State(pool): State<PgPool>, Path(body): Path<String>) {
    let query = sqlx::query("INSERT INTO notes (body) VALUES ($1)");
    query.bind(body).execute(&pool).await.unwrap();
}

#[tokio::main]
async fn main() -> Result<(), Box<dyn Error>> {
    dotenvy::dotenv().ok();
    let app = Router::new()
        .route("/notes", get(notes))
        .route("/add/{body}", get(add))
        .with_state(PgPool::connect(&env::var("DATABASE_URL")?).await?);
    let listener = tokio::net::TcpListener::bind(format!("127.0.0.1:{}", env::var("PORT")?)).await?;
    Ok(axum::serve(listener, app).await?)
}

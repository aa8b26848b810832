server:
  address: localhost
  port: 8081

spring:
  datasource:
    url: jdbc:postgresql://${DB_HOST:localhost}:5432/notes
    username: postgres
    password: postgres
  liquibase:
    change-log: classpath:db/changelog/changes.sql
    analytics-enabled: false

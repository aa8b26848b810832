export default defineNuxtConfig({
  compatibilityDate: "2026-01-01",
  devServer: { host: "localhost" },
  devtools: { enabled: false },
  telemetry: false,
  runtimeConfig: { databaseUrl: "" },
});
